import { DEFAULT_TOLERANCES } from '../../shared/calibration/settings.ts'
import type { ListedRig, RigDraft } from '../../shared/rig.ts'
import { call } from './connection.ts'

export const blankRig = (): RigDraft => ({
  name: '',
  serial: '',
  platform: 'handheld',
  tolerances: { ...DEFAULT_TOLERANCES },
})

/** A copy that a form may change, less what only the list carries. */
export const draftOf = (rig: RigDraft | ListedRig): RigDraft =>
  JSON.parse(JSON.stringify({ ...rig, sessions: undefined, lastRunAt: undefined })) as RigDraft

export const storedRig = async (id: number): Promise<RigDraft> =>
  draftOf((await call('rig.list', {})).find((rig) => rig.id === id) ?? blankRig())

type Identity = Pick<RigDraft, 'name' | 'serial'>
export const isSameRig = (a: Identity, b: Identity): boolean =>
  a.name.trim() === b.name.trim() && a.serial.trim() === b.serial.trim()
