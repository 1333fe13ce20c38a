import { basename } from 'node:path'
import type { Args, Saved } from '../../shared/contract.ts'
import { UserError } from '../../shared/UserError.ts'
import { renderExport } from '../export/exportCalibration.ts'
import { FORMATS, type ExportSubject } from '../export/formats.ts'
import { exportFileName } from '../export/identity.ts'
import { readSmallFile } from '../export/reading/readCalibration.ts'
import { lossAt, saveFile } from '../export/saving.ts'
import { applyUpdate, changedMeanwhile, planUpdate } from '../export/updating/planUpdate.ts'
import { writeAtomically } from '../files.ts'
import type { Handlers } from './Connection.ts'
import type { Door } from './Service.ts'
import type { Sessions } from './Sessions.ts'

type ExportHandlers = Pick<Handlers, 'export.preview' | 'export.save' | 'update.preview' | 'update.apply'>

function requireConfirmed({ result }: ExportSubject, confirmed = false): void {
  if (result.verdict === 'pass' || confirmed) return
  throw new UserError('This calibration did not pass. Confirm that you want to export it all the same.')
}

/** What the export dialog asks for. */
export function exportHandlers(sessions: Sessions, door: Door): ExportHandlers {
  function render({ id, format, options }: Args<'export.preview'>) {
    const subject = sessions.exportSubject(id)
    const written = renderExport(format, subject, options)
    return { subject, ...written, fileName: exportFileName(subject, FORMATS[format].fileName) }
  }

  function planFor({ id, path, options = {} }: Args<'update.preview'>) {
    const subject = sessions.exportSubject(id)
    const isUpload = door.isUpload?.(path) ?? false
    const plan = planUpdate(readSmallFile(path), path, [{ subject, options }])
    return { subject, plan, isUpload }
  }

  return {
    'export.preview'(request) {
      const { subject, ...preview } = render(request)
      return { ...preview, needsConfirmation: subject.result.verdict !== 'pass' }
    },

    async 'export.save'(request) {
      const { subject, text, fileName } = render(request)
      requireConfirmed(subject, request.confirmed)
      let instead: Saved | undefined
      const saved = await door.deliver(fileName, async (path) => {
        const loss = await lossAt(path, text)
        const choice = loss && (await door.chooseOver?.(loss))
        if (choice === 'keep') instead = { kind: 'cancelled' }
        else if (choice === 'update') instead = { kind: 'update', path }
        else {
          const backup = await saveFile(path, text)
          if (backup) instead = { kind: 'saved', path, backup }
        }
      })
      return instead ?? saved
    },

    'update.preview'(request) {
      const { plan, isUpload } = planFor(request)
      const { format, summary, warnings, changes, digest, used } = plan
      return { format, summary, warnings, changes, digest, used, isUpload }
    },

    async 'update.apply'(request) {
      const { path, digest, confirmed } = request
      const { subject, plan, isUpload } = planFor(request)
      requireConfirmed(subject, confirmed)
      if (plan.digest !== digest) throw changedMeanwhile(path)
      if (isUpload) return door.deliver(basename(path), (copy) => writeAtomically(copy, plan.after))
      return { kind: 'saved', path, backup: await applyUpdate(path, plan) }
    },
  }
}
