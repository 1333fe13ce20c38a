import type { AppInfo, Saved } from '../../shared/contract.ts'
import type { Loss, LossChoice } from '../export/saving.ts'
import type { Handlers } from './Connection.ts'

export type DoorMethod = 'files.choose' | 'files.list' | 'upload.begin' | 'upload.append' | 'upload.discard'

/** What differs between Electron and the server: how files come in and go out. */
export interface Door {
  name: AppInfo['door']
  handlers: Partial<Pick<Handlers, DoorMethod>>
  /** Settles where a file goes, and has `write` put it there. */
  deliver(fileName: string, write: (path: string) => Promise<void>): Promise<Saved>
  /** Asks the user before something would be lost in that place. */
  chooseOver?(loss: Loss): Promise<LossChoice>
  /** Whether the file is only a copy, so that changing it would not reach the user. */
  isUpload?(path: string): boolean
}
