import { sharedSettings, type Model } from '../../shared/rig.ts'
import type { Database } from './Database.ts'

/** The settings that many units share. `RigStore` lays them over each unit's own. */
export class ModelStore {
  readonly #db: Database

  constructor(db: Database) {
    this.#db = db
  }

  list(): Model[] {
    return this.#db
      .all<{ name: string; details: string }>('SELECT name, details FROM models ORDER BY name')
      .map(({ name, details }) => ({ ...(this.#db.parse(details) as Model), name }))
  }

  find(name: string): Model | undefined {
    const [row] = this.#db.all<{ details: string }>('SELECT details FROM models WHERE name = ?', name)
    return row && { ...(this.#db.parse(row.details) as Model), name }
  }

  save(model: Model): void {
    this.#db.run(
      'INSERT INTO models VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET details = excluded.details',
      model.name,
      JSON.stringify(sharedSettings(model)),
    )
  }

  deleteIfUnused(name: string): void {
    this.#db.run(
      'DELETE FROM models WHERE name = ? AND NOT EXISTS (SELECT 1 FROM rigs WHERE model = models.name)',
      name,
    )
  }
}
