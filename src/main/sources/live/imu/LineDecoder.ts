import { median } from '../../../../shared/math/statistics.ts'
import type { FieldMapping, ImuRole } from '../../../../shared/RecordingRequest.ts'
import { UserError } from '../../../../shared/UserError.ts'
import { DELIMITERS, numberText, splitCells, widthOf } from '../../csv/cells.ts'
import { imuSampleOf, noteConversions } from '../../fields/imuLayout.ts'
import { unwrapper } from '../../fields/timeUnits.ts'
import type { Notes } from '../../Notes.ts'
import { excerpt } from '../../wording.ts'
import type { ImuDecoder, ImuOutput, ImuReading } from './ImuDecoder.ts'
import { lineLayout, type LineLayout } from './lineLayout.ts'

const MAX_LINE = 1024
const KEPT = { textLines: 8, rows: 20_000 }
/** The columns are judged on this much data at a time. */
const EVIDENCE = { seconds: 1, rows: 10 }
/** As the Arduino plotter has it: `ax:0.12`. */
const NAMED_VALUE = /(?<=^|[\s,;|])([a-z][\w/()[\]^]{0,40}) ?[:=] ?([-+.\d][-+.\de]*)(?=$|[\s,;|])/gi

interface Row {
  /** NaN for a cell that is not a number. */
  values: number[]
  /** Given in the line itself. */
  names?: string[]
  delimiter: string
  arrivalS: number
  /** The first after opening, whose start may be missing. */
  mayBeCut: boolean
}

const numberIn = (cell: string) => Number(numberText(cell, '.'))

function cellsOf(line: string, delimiter: string): string[] {
  const cells = splitCells(line, delimiter)
  return cells.slice(0, widthOf(cells))
}

function parseLine(line: string): Pick<Row, 'values' | 'names' | 'delimiter'> | undefined {
  const pairs = /[:=]/.test(line) ? [...line.matchAll(NAMED_VALUE)] : []
  if (pairs.length >= 6) {
    return {
      names: pairs.map(([, name = '']) => name),
      values: pairs.map(([, , cell = '']) => numberIn(cell)),
      delimiter: '',
    }
  }
  for (const delimiter of DELIMITERS.filter((each) => line.includes(each))) {
    const values = cellsOf(line, delimiter).map(numberIn)
    if (values.filter(Number.isFinite).length >= 6) return { values, delimiter }
  }
  return undefined
}

/** Lines of numbers from a microcontroller, with or without a header, a time column and start-up chatter. */
export class LineDecoder implements ImuDecoder {
  damaged = 0
  problem: string | undefined
  readonly #source: string
  readonly #mapping: FieldMapping<ImuRole>
  readonly #notes: Notes
  readonly #unwrap = unwrapper()
  #known: (LineLayout & { width: number; output: ImuOutput }) | undefined
  #rest = ''
  #isFirst = true
  #texts: string[] = []
  #rows: Row[] = []
  #unjudged: Row[] = []

  constructor(source: string, mapping: FieldMapping<ImuRole>, notes: Notes) {
    this.#source = source
    this.#mapping = mapping
    this.#notes = notes
  }

  restart(): void {
    this.#rest = ''
    this.#isFirst = true
  }

  push(bytes: Buffer, arrivalS: number): ImuReading[] {
    const lines = (this.#rest + bytes.toString('latin1')).split(/[\r\n]/)
    this.#rest = (lines.pop() ?? '').slice(0, MAX_LINE + 1)
    for (const line of lines) {
      const parsed = line.length <= MAX_LINE ? parseLine(line.trim()) : undefined
      if (parsed) this.#add({ ...parsed, arrivalS, mayBeCut: this.#isFirst })
      else if (line.length <= MAX_LINE) this.#addText(line)
      this.#isFirst = false
    }
    return this.#known ? this.#rows.splice(0).flatMap((row) => this.#read(row)) : []
  }

  #addText(line: string): void {
    if (/^\s*[-+.\d]/.test(line) && !this.#isFirst) this.damaged++
    else if (line.trim()) {
      const text = Buffer.from(line, 'latin1')
        .toString()
        .replace(/^\s*(#|%|\/\/)/, '')
      this.#texts = [...this.#texts, text.trim()].slice(-KEPT.textLines)
    }
  }

  #add(row: Row): void {
    this.#rows.push(row)
    if (this.#known) return
    if (this.#rows.length > 2 * KEPT.rows) this.#rows.splice(0, KEPT.rows)
    const count = this.#unjudged.push(row)
    const spanS = row.arrivalS - (this.#unjudged[0] ?? row).arrivalS
    if (count >= KEPT.rows || (count >= EVIDENCE.rows && spanS >= EVIDENCE.seconds))
      this.#judge(this.#unjudged.splice(0))
  }

  #judge(recent: Row[]): void {
    const width = Math.ceil(median(recent.map(({ values }) => values.length)))
    const rows = recent.filter(({ values, mayBeCut }) => values.length === width && !mayBeCut)
    const last = rows.at(-1)
    if (!last) return
    const header = this.#texts
      .map((text) => cellsOf(text, last.delimiter || ',').map((cell) => cell.trim()))
      .findLast((cells) => cells.length === width && cells.every((cell) => Number.isNaN(numberIn(cell))))
    try {
      const layout = lineLayout(
        last.names ?? header,
        rows.map(({ values }) => values),
        this.#mapping,
      )
      const clock = layout.time && { name: `"${excerpt(layout.time.label.text)}"` }
      this.#known = { ...layout, width, output: { name: 'CSV lines', rank: 0, clock } }
      this.#note(layout)
    } catch (error) {
      if (!(error instanceof UserError)) throw error
      this.problem = error.message.replace(/\.$/, '')
    }
  }

  #note({ imu, isGuessed }: LineLayout): void {
    noteConversions(imu, this.#source, this.#notes)
    if (!isGuessed) return
    const numbers = (from: number) =>
      imu.values
        .slice(from, from + 3)
        .map(({ index }) => index + 1)
        .join(', ')
    this.#notes.add(
      'imu-columns',
      'info',
      `No header came from ${this.#source}. Going by gravity, columns ${numbers(3)} are the accelerometer's x, y, z ` +
        `and ${numbers(0)} the gyroscope's. If not, name them with --imu-fields.`,
    )
  }

  #read({ values, arrivalS, mayBeCut }: Row): ImuReading[] {
    if (!this.#known) return []
    const { imu, time, width, output } = this.#known
    const raw = imu.values.map(({ index }) => values[index] ?? NaN)
    const stamp = time ? (values[time.index] ?? NaN) : 0
    // A stamp that lost its first digits gives itself away later; a value that did would not.
    if (mayBeCut && (values.length !== width || imu.values.some(({ index }) => index === 0))) return []
    if (values.length !== width || ![stamp, ...raw].every(Number.isFinite)) {
      this.damaged++
      return []
    }
    const { gyroRadS, accelMps2 } = imuSampleOf(imu, 0, raw)
    return [{ output, stamp: stamp + this.#unwrap(stamp), gyroRadS, accelMps2, arrivalS }]
  }
}
