import { asUnitOf, type ListedRig, type Rig, type RigDraft } from '../../shared/rig.ts'
import { UserError } from '../../shared/UserError.ts'
import type { Database } from './Database.ts'
import { ModelStore } from './ModelStore.ts'

interface RigRow {
  id: number
  name: string
  serial: string
  model: string | null
  details: string
}

export class RigStore {
  readonly models: ModelStore
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
    this.models = new ModelStore(db)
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

  find(identity: Pick<RigDraft, 'name' | 'serial'>): Rig | undefined {
    const id = this.#idOf(identity)
    return id === undefined ? undefined : this.get(id)
  }

  /** The rig of that name and serial number as it is stored, or else a new one. A stored model stays as it is. */
  findOrAdd(draft: RigDraft): Rig {
    return this.#db.transaction(() => {
      const model = draft.model === undefined ? undefined : this.models.find(draft.model)
      return this.find(draft) ?? this.save({ ...(model ? asUnitOf(draft, model) : draft), id: undefined })
    })
  }

  /** A draft that says nothing of the remembered layout and links keeps them. */
  save(draft: RigDraft): Rig {
    return this.#db.transaction(() => {
      const namesake = this.#idOf(draft)
      const { id = namesake, name, serial, model = null, ...rest } = draft
      if (namesake !== undefined && namesake !== id) {
        throw new UserError(
          `Another rig is called "${name}" and has the same serial number. Change one of them.`,
        )
      }
      const before = id === undefined ? undefined : this.get(id)
      const details = JSON.stringify({ layout: before?.layout, live: before?.live, ...rest })
      if (model !== null) this.models.save({ ...draft, name: model })
      const values = [name, serial, model, details]
      if (id === undefined)
        return this.get(
          this.#db.run('INSERT INTO rigs (name, serial, model, details) VALUES (?, ?, ?, ?)', ...values),
        )
      this.#db.run('UPDATE rigs SET name = ?, serial = ?, model = ?, details = ? WHERE id = ?', ...values, id)
      if (before?.model !== undefined) this.models.deleteIfUnused(before.model)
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

  #idOf({ name, serial }: Pick<RigDraft, 'name' | 'serial'>): number | undefined {
    return this.#db.all<RigRow>('SELECT * FROM rigs WHERE name = ? AND serial = ?', name, serial)[0]?.id
  }

  #toRig({ id, name, serial, model, details }: RigRow): Rig {
    const own = { ...(this.#db.parse(details) as Rig), id, name, serial }
    const shared = model === null ? undefined : this.models.find(model)
    return shared ? asUnitOf(own, shared) : own
  }
}
