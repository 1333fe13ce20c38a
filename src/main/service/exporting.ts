import { basename } from 'node:path'
import type { Args, Saved } from '../../shared/contract.ts'
import { FORMATS, type ExportSubject } from '../../shared/formats.ts'
import { UserError } from '../../shared/UserError.ts'
import { exportFileName } from '../export/identity.ts'
import { readSmallFile } from '../export/reading/readCalibration.ts'
import { lossAt, saveFile } from '../export/saving.ts'
import { commonSubject, renderTogether } from '../export/together.ts'
import { applyUpdate, changedMeanwhile, planUpdate } from '../export/updating/planUpdate.ts'
import { writeAtomically } from '../files.ts'
import type { Handlers } from './Connection.ts'
import type { Door } from './Door.ts'
import type { Sessions } from './Sessions.ts'

type ExportHandlers = Pick<Handlers, 'export.preview' | 'export.save' | 'update.preview' | 'update.apply'>

const allPassed = (subjects: readonly ExportSubject[]) =>
  subjects.every(({ result }) => result.verdict === 'pass')

function requireConfirmed(subjects: readonly ExportSubject[], confirmed = false): void {
  if (allPassed(subjects) || confirmed) return
  throw new UserError('This calibration did not pass. Confirm that you want to export it all the same.')
}

/** What the export dialog asks for. */
export function exportHandlers(sessions: Sessions, door: Door): ExportHandlers {
  const subjectsOf = (id: number, radar?: number) =>
    radar === undefined ? sessions.exportSubjects(id) : [sessions.exportSubject(id, radar)]

  function render({ id, radar, format, options }: Args<'export.preview'>) {
    const subjects = subjectsOf(id, radar)
    const written = renderTogether(format, subjects, options)
    return {
      subjects,
      ...written,
      fileName: exportFileName(commonSubject(subjects), FORMATS[format].fileName),
    }
  }

  function planFor({ id, radar, path, options = {}, radarFrames }: Args<'update.preview'>) {
    const subjects = subjectsOf(id, radar)
    const isUpload = door.isUpload?.(path) ?? false
    const entrants = subjects.map((subject, i) => ({
      subject,
      options: subjects.length > 1 ? { ...options, radarFrame: radarFrames?.[i] || undefined } : options,
    }))
    return { subjects, plan: planUpdate(readSmallFile(path), path, entrants), isUpload }
  }

  return {
    'export.preview'(request) {
      const { subjects, ...preview } = render(request)
      return { ...preview, needsConfirmation: !allPassed(subjects) }
    },

    async 'export.save'(request) {
      const { subjects, text, fileName } = render(request)
      requireConfirmed(subjects, request.confirmed)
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
      const { subjects, plan, isUpload } = planFor(request)
      requireConfirmed(subjects, confirmed)
      if (plan.digest !== digest) throw changedMeanwhile(path)
      if (isUpload) return door.deliver(basename(path), (copy) => writeAtomically(copy, plan.after))
      return { kind: 'saved', path, backup: await applyUpdate(path, plan) }
    },
  }
}
