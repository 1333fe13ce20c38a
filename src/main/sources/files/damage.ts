import type { Notes } from '../Notes.ts'

export function noteCutOff(notes: Notes, path: string): void {
  notes.add(
    'cut-off',
    'warning',
    `${path} is cut off or was never closed; what it holds up to there is used. ` +
      'If it should be longer, copy it again, or stop the recorder cleanly next time.',
  )
}

export function noteDamagedChunk(notes: Notes, path: string): void {
  notes.tally(
    'damaged-chunks',
    'warning',
    path,
    (count) =>
      `${path} is damaged in ${count === 1 ? 'one place' : `${count} places`}; the rest is used. Copy it again if you can.`,
  )
}
