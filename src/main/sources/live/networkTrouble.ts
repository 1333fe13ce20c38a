const NO_ROUTE = 'there is no route to it. Check the network'

/** In words, with the remedy, for the errors of a socket that a user can mend. `other` is what should be there. */
export function networkTrouble({ code = '' }: NodeJS.ErrnoException, other: string): string | undefined {
  const causes: Partial<Record<string, string>> = {
    ECONNREFUSED: `nothing listens there. Start ${other}, and check the port`,
    ENOTFOUND: 'that name is unknown. Check it, or use the IP address',
    EAI_AGAIN: 'that name cannot be looked up. Check the network, or use the IP address',
    EHOSTUNREACH: NO_ROUTE,
    ENETUNREACH: NO_ROUTE,
    EADDRINUSE:
      'another program, such as a ground station, is using that port. Close it, or use another port',
    EADDRNOTAVAIL: 'that is not an address of this computer. To call the device instead, use udpout: or tcp:',
    EACCES: 'the system does not allow it. Use a port above 1023, and check the firewall',
  }
  return causes[code]
}
