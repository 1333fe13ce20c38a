import { crc32 } from 'node:zlib'
import type { CalibrationResult } from '../../shared/calibration/result.ts'
import type { Rig } from '../../shared/rig.ts'
import type { Frame, HistoryPoint } from '../../shared/run.ts'
import type { SessionSummary } from '../../shared/session.ts'
import { UserError } from '../../shared/UserError.ts'
import type { Database } from './Database.ts'
import { holdLock, isLockHeld, removeLock } from './recordingLock.ts'
import { SETUP_COLUMNS, setupColumns, toJson, type Outcome, type SessionSetup } from './records.ts'
import { RigStore } from './RigStore.ts'

type SummaryRow = Omit<SessionSummary, 'rig' | 'state' | 'origin' | 'radars'> & {
  radars: string | null
  rigId: number
  name: string
  serial: string
  model: string | null
  platform: Rig['platform']
  origin: string
}

/** A session with several radars is as good as the worst of them. */
const SUMMARIES = `
  SELECT sessions.id, rig_id AS rigId, rigs.name, serial, model, operator, notes,
    ifnull(models.details, rigs.details) ->> 'platform' AS platform,
    recorded_at AS recordedAt, duration_s AS durationS, iif(reference IS NULL, 'calibrate', 'verify') AS mode,
    origin, chosen_radar AS chosenRadar, rerun_of AS rerunOf,
    (SELECT verdict FROM results WHERE session_id = sessions.id
     ORDER BY verdict = 'fail' DESC, verdict = 'incomplete' DESC) AS verdict,
    (SELECT outcome FROM results WHERE session_id = sessions.id
     ORDER BY outcome = 'moved' DESC, outcome = 'undetermined' DESC) AS outcome,
    iif(radars IS NULL, NULL, (
      SELECT json_group_array(json_object('name', value ->> 'name', 'verdict', verdict, 'outcome', outcome) ORDER BY key)
      FROM json_each(sessions.radars) LEFT JOIN results ON session_id = sessions.id AND radar = key)) AS radars
  FROM sessions JOIN rigs ON rigs.id = rig_id LEFT JOIN models ON models.name = model`

const noSuchSession = (id: number) =>
  new UserError(`There is no session ${id}. \`boresight sessions\` lists those there are.`)

export class SessionStore {
  readonly db: Database
  readonly rigs: RigStore

  constructor(db: Database) {
    this.db = db
    this.rigs = new RigStore(db)
  }

  /** The session counts as being recorded until `release` is called or the process ends. */
  create(
    rigId: number,
    setup: SessionSetup,
    rerunOf: number | null = null,
  ): { id: number; release: () => void } {
    const { columns, values } = setupColumns(setup)
    let release: (() => void) | undefined
    try {
      return this.db.transaction(() => {
        const id = this.db.run(
          `INSERT INTO sessions (rig_id, rerun_of, ${columns.join()}) VALUES (?, ?${', ?'.repeat(values.length)})`,
          rigId,
          rerunOf,
          ...values,
        )
        release = holdLock(this.db.home, id)
        return { id, release }
      })
    } catch (error) {
      release?.()
      throw error
    }
  }

  update(id: number, changes: Partial<SessionSetup>): void {
    const { columns, values } = setupColumns(changes)
    if (columns.length > 0)
      this.db.run(`UPDATE sessions SET ${columns.join(' = ?, ')} = ? WHERE id = ?`, ...values, id)
  }

  addSamples(id: number, packed: Uint8Array): void {
    this.db.run('INSERT INTO samples (session_id, crc32, events) VALUES (?, ?, ?)', id, crc32(packed), packed)
  }

  addFrame(id: number, { findings, scan, up, place, ...point }: Frame, radar = 0): void {
    this.db.run(
      'INSERT INTO frames VALUES (?, ?, ?, ?, ?)',
      id,
      point.elapsedS,
      toJson(point),
      toJson({ findings, scan, up, place }),
      radar,
    )
  }

  setOutcome(
    id: number,
    { calibration: { result, plots, trajectory }, verification }: Outcome,
    radar = 0,
  ): void {
    this.db.transaction(() => {
      this.update(id, { durationS: result.data.durationS })
      this.db.run(
        'INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?, ?, ?, ?)',
        id,
        radar,
        result.verdict,
        verification?.outcome ?? null,
        ...[verification, result, plots, trajectory].map(toJson),
      )
    })
    removeLock(this.db.home, id)
  }

  /** All or none, so that no session counts as finished by its first radar alone. */
  setOutcomes(id: number, outcomes: readonly Outcome[]): void {
    this.db.transaction(() => outcomes.forEach((outcome, radar) => this.setOutcome(id, outcome, radar)))
  }

  delete(id: number): void {
    this.db.run('DELETE FROM sessions WHERE id = ?', id)
    removeLock(this.db.home, id)
    try {
      this.db.shrink()
    } catch {
      // The session is gone all the same, and later ones will use its space.
    }
  }

  /** Newest first. */
  list(rigId?: number): SessionSummary[] {
    return this.db
      .all<SummaryRow>(
        `${SUMMARIES} WHERE rig_id = ifnull(?, rig_id) ORDER BY recorded_at DESC, sessions.id DESC`,
        rigId ?? null,
      )
      .map((row) => this.#toSummary(row))
  }

  summary(id: number): SessionSummary {
    const [row] = this.db.all<SummaryRow>(`${SUMMARIES} WHERE sessions.id = ?`, id)
    if (!row) throw noSuchSession(id)
    return this.#toSummary(row)
  }

  idOf(uuid: string): number | undefined {
    return this.db.all<{ id: number }>('SELECT id FROM sessions WHERE uuid = ?', uuid)[0]?.id
  }

  setup(id: number): SessionSetup {
    const [row] = this.db.all<Record<string, string | null>>('SELECT * FROM sessions WHERE id = ?', id)
    if (!row) throw noSuchSession(id)
    const entries = Object.entries(SETUP_COLUMNS).map(([key, { column, json }]) => [
      key,
      json ? this.db.parse(row[column] ?? null) : row[column],
    ])
    return Object.fromEntries(entries) as SessionSetup
  }

  /** Cheaper than `outcome`. */
  result(id: number, radar = 0): CalibrationResult | null {
    const [row] = this.db.all<{ result: string }>(
      'SELECT result FROM results WHERE session_id = ? AND radar = ?',
      id,
      radar,
    )
    return row ? (this.db.parse(row.result) as CalibrationResult) : null
  }

  outcome(id: number, radar = 0): Outcome | null {
    const [row] = this.db.all<Record<string, string | null>>(
      'SELECT * FROM results WHERE session_id = ? AND radar = ?',
      id,
      radar,
    )
    if (!row) return null
    const [result, plots, trajectory, verification] = ['result', 'plots', 'trajectory', 'verification'].map(
      (column) => this.db.parse(row[column] ?? null),
    )
    return { calibration: { result, plots, trajectory }, verification } as Outcome
  }

  history(id: number, radar = 0): HistoryPoint[] {
    return this.db
      .all<{ point: string }>(
        'SELECT point FROM frames WHERE session_id = ? AND radar = ? ORDER BY elapsed_s',
        id,
        radar,
      )
      .map(({ point }) => this.db.parse(point) as HistoryPoint)
  }

  /** At or just before `elapsedS`, or else the first. */
  frameAt(id: number, elapsedS: number, radar = 0): Frame | null {
    const [row] = this.db.all<{ point: string; detail: string }>(
      `SELECT point, detail FROM frames
       WHERE session_id = @id AND radar = @radar
         AND elapsed_s <= max(@elapsedS, (SELECT min(elapsed_s) FROM frames WHERE session_id = @id AND radar = @radar))
       ORDER BY elapsed_s DESC LIMIT 1`,
      { id, elapsedS, radar },
    )
    return row ? { ...(this.db.parse(row.point) as Frame), ...(this.db.parse(row.detail) as object) } : null
  }

  /** One block at a time, with no statement left open in between. */
  *samples(id: number): Generator<{ packed: Uint8Array; progress: number }> {
    const blocks = this.db.all<{ id: number }>('SELECT id FROM samples WHERE session_id = ? ORDER BY id', id)
    for (const [i, block] of blocks.entries()) {
      const [row] = this.db.all<{ crc32: number; events: Uint8Array }>(
        'SELECT crc32, events FROM samples WHERE id = ? AND session_id = ?',
        block.id,
        id,
      )
      if (!row) throw noSuchSession(id)
      if (crc32(row.events) !== row.crc32)
        throw this.db.damaged(`the samples of session ${id} fail their checksum`)
      yield { packed: row.events, progress: (i + 1) / blocks.length }
    }
  }

  #toSummary({ rigId, name, serial, model, platform, origin, radars, ...row }: SummaryRow): SessionSummary {
    return {
      ...row,
      ...(radars !== null && { radars: this.db.parse(radars) as SessionSummary['radars'] }),
      rig: { id: rigId, name, serial, platform, ...(model !== null && { model }) },
      origin: this.db.parse(origin) as SessionSummary['origin'],
      state: row.verdict ? 'finished' : isLockHeld(this.db.home, row.id) ? 'recording' : 'interrupted',
    }
  }
}
