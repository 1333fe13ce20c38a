import { join } from 'node:path'
import { app, dialog, type BrowserWindow, type OpenDialogOptions } from 'electron'
import type { Args } from '../../shared/contract.ts'
import type { Door } from '../service/Door.ts'
import { LastFolders } from './LastFolders.ts'

const only = (name: string, ...extensions: string[]) => [
  { name, extensions },
  { name: 'All files', extensions: ['*'] },
]

/** Windows and Linux cannot offer files and folders in one dialog. */
const DIALOGS: Record<Args<'files.choose'>['purpose'], OpenDialogOptions> = {
  recording: {
    title: 'Open a recording, or one file for each sensor',
    properties: ['openFile', 'multiSelections'],
    filters: only(
      'Recordings',
      'bag',
      'active',
      'mcap',
      'ulg',
      'db3',
      'zstd',
      'csv',
      'tsv',
      'txt',
      'dat',
      'bin',
      'cfg',
    ),
  },
  folder: { title: "Open a recording's folder", properties: ['openDirectory'] },
  calibration: {
    title: 'Open a calibration',
    properties: ['openFile'],
    filters: only('Calibrations', 'yaml', 'yml', 'json', 'urdf', 'xacro'),
  },
  session: {
    title: 'Import a session',
    properties: ['openFile'],
    filters: only('Boresight sessions', 'boresight'),
  },
  other: { properties: ['openFile'] },
}

/** The page never names a place for a new file: the user does, in the system's own dialog. */
export const desktopDoor = (
  window: BrowserWindow,
  folders = new LastFolders(join(app.getPath('userData'), 'folders.json')),
): Door => ({
  name: 'desktop',
  handlers: {
    async 'files.choose'({ purpose }) {
      const options = { ...DIALOGS[purpose], defaultPath: folders.get(purpose) }
      const { filePaths } = await dialog.showOpenDialog(window, options)
      folders.remember(purpose, filePaths[0])
      return filePaths
    },
  },
  async deliver(fileName, write) {
    const { canceled, filePath } = await dialog.showSaveDialog(window, {
      defaultPath: join(folders.get('save') ?? app.getPath('documents'), fileName),
      properties: ['createDirectory', 'showOverwriteConfirmation'],
    })
    if (canceled) return { kind: 'cancelled' }
    folders.remember('save', filePath)
    await write(filePath)
    return { kind: 'saved', path: filePath }
  },
  async chooseOver({ reason, updatable }) {
    const choices = [
      ...(updatable ? ([['update', 'Update it…']] as const) : []),
      ['replace', 'Replace it'],
      ['keep', 'Cancel'],
    ] as const
    const { response } = await dialog.showMessageBox(window, {
      type: 'warning',
      message: reason,
      detail: `${updatable ? 'An update changes only the mount in it. ' : ''}If you replace it, a backup is kept beside it.`,
      buttons: choices.map(([, label]) => label),
      defaultId: updatable ? 0 : choices.length - 1,
      cancelId: choices.length - 1,
      noLink: true,
    })
    return choices[response]?.[0] ?? 'keep'
  },
})
