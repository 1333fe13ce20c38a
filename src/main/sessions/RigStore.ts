import type { ListedRig, Rig, RigDraft } from '../../shared/rig.ts'
import { UserError } from '../../shared/UserError.ts'
import type { Database } from './Database.ts'

interface RigRow {
  id: number
  name: string
  serial: string
  details: string
}

export class RigStore {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  /** Last used first. */
  list(): ListedRig[] {
    return this.#db
      .all<RigRow & { sessions: number; lastRunAt: string | null }>(
        `SELECT rigs.*, count(sessions.id) AS sessions, max(recorded_at) AS lastRunAt
         FROM rigs LEFT JOIN sessions ON rig_id = rigs.id
         GROUP BY rigs.id ORDER BY max(sessions.id) DESC, rigs.id DESC`,
      )
      .map((row) => ({ ...this.#toRig(row), sessions: row.sessions, lastRunAt: row.lastRunAt }))
  }

  get(id: number): Rig {
    const [row] = this.#db.all<RigRow>('SELECT * FROM rigs WHERE id = ?', id)
    if (!row) throw new UserError(`There is no rig ${id}. It may have been deleted; choose another.`)
    return this.#toRig(row)
  }

  /** The rig of that name and serial number as it is stored, or else a new one. */
  findOrAdd(draft: RigDraft): Rig {
    return this.#db.transaction(() => {
      const id = this.#idOf(draft)
      return id === undefined ? this.save({ ...draft, id }) : this.get(id)
    })
  }

  /** A draft that says nothing of the remembered layout and links keeps them. */
  save(draft: RigDraft): Rig {
    return this.#db.transaction(() => {
      const namesake = this.#idOf(draft)
      const { id = namesake, name, serial, ...rest } = draft
      if (namesake !== undefined && namesake !== id) {
        throw new UserError(
          `Another rig is called "${name}" and has the same serial number. Change one of them.`,
        )
      }
      const before = id === undefined ? undefined : this.get(id)
      const details = JSON.stringify({ layout: before?.layout, live: before?.live, ...rest })
      if (id === undefined) {
        return this.get(
          this.#db.run('INSERT INTO rigs (name, serial, details) VALUES (?, ?, ?)', name, serial, details),
        )
      }
      this.#db.run(
        'UPDATE rigs SET name = ?, serial = ?, details = ? WHERE id = ?',
        name,
        serial,
        details,
        id,
      )
      return this.get(id)
    })
  }

  delete(id: number): void {
    this.#db.transaction(() => {
      const { name } = this.get(id)
      if (this.#db.all('SELECT 1 FROM sessions WHERE rig_id = ? LIMIT 1', id).length > 0) {
        throw new UserError(`"${name}" still has sessions. Delete those first.`)
      }
      this.#db.run('DELETE FROM rigs WHERE id = ?', id)
    })
  }

  #idOf({ name, serial }: RigDraft): number | undefined {
    return this.#db.all<RigRow>('SELECT * FROM rigs WHERE name = ? AND serial = ?', name, serial)[0]?.id
  }

  #toRig({ id, name, serial, details }: RigRow): Rig {
    return { ...(this.#db.parse(details) as Rig), id, name, serial }
  }
}
