import { once } from 'node:events'
import type { Command } from 'commander'
import { homeFolder } from '../../sessions/home.ts'
import { parseInteger } from '../arguments.ts'
import { untilInterrupted } from '../interrupt.ts'
import { print, warn } from '../terminal.ts'

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('serve the app to a browser on this machine, and print its address')
    .argument('[files...]', 'a recording or session files, to open in the first page')
    .option(
      '--port <n>',
      '0 takes any free port (default: 4770, or any if that is taken)',
      parseInteger(0, 65_535),
    )
    .action(async (files: string[], { port }: { port?: number }) => {
      const { startServer } = await import('../../server/startServer.ts')
      await untilInterrupted(async (signal) => {
        const interrupted = once(signal, 'abort')
        const server = await startServer({ home: homeFolder(), port, files })
        print(server.url)
        warn(
          'Open this address in a browser. Whoever has it can use Boresight as you. Ctrl-C stops the server.\n' +
            `From another computer, first run there: ssh -L ${server.port}:127.0.0.1:${server.port} THIS-MACHINE`,
        )
        await interrupted
        await server.close()
      })
    })
}
