import { UserError } from '../../shared/UserError.ts'

const MIB = 2 ** 20

/** Well above real use; input past one of these is refused. docs/recordings.md lists them. */
export const LIMITS = {
  recordBytes: 256 * MIB,
  decompressedBytes: 256 * MIB,
  sensorMessageBytes: 32 * MIB,
  unpackedFileBytes: 64 * 1024 * MIB,
  compressionRatio: 1_000,
  tiPacketBytes: MIB,
  definitionBytes: 256 * 1024,
  textFileBytes: 4 * MIB,
  lineCharacters: MIB,
  pointsPerScan: 100_000,
  fieldsPerPoint: 1_000,
  valuesPerMessage: 4_000_000,
  columns: 20_000,
  unsortedCells: 5_000_000,
  nesting: 32,
  topics: 10_000,
  radars: 8,
  imuRateHz: 20_000,
  scanRateHz: 1_000,
} as const

/** Unlike damage, which readers step over where they can, this ends the reading. */
export class LimitError extends UserError {}

export function checkLimit(limit: keyof typeof LIMITS, value: number, what: string): void {
  if (value <= LIMITS[limit]) return
  const show = (amount: number) =>
    limit.endsWith('Bytes') ? `${Number((amount / MIB).toFixed(2))} MiB` : String(Math.ceil(amount))
  throw new LimitError(
    `${what} is ${Number.isFinite(value) ? `${show(value)}, ` : ''}above the limit of ${show(LIMITS[limit])}. ` +
      'The data are probably damaged, or not what they seem: check the source, or record again.',
  )
}
