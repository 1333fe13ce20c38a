import { ref } from 'vue'
import type { Args, Saved } from '../../shared/contract.ts'
import { call, service } from './connection.ts'
import { createPrompt, notify } from './prompts.ts'
import { useTask } from './useTask.ts'

export type FilePurpose = Args<'files.choose'>['purpose']
export interface LocalFile {
  name: string
  data: File
}

export const picker = createPrompt<FilePurpose, string[]>([])
/** Where the picker was last. */
export const lastFolder = ref<string>()
/** Shown in a dialog while it lasts. */
export const uploading = useTask()

/** Paths on the machine that runs the service; none if the user cancels. */
export const chooseFiles = (purpose: FilePurpose): Promise<string[]> =>
  window.boresight ? call('files.choose', { purpose }) : picker.ask(purpose)

export async function upload(files: readonly LocalFile[]): Promise<string[]> {
  const uploaded = await uploading.run((options) => service().upload(files, options))
  if (uploading.error) notify(uploading.error, 'bad')
  if (!uploaded) return []
  const separator = uploaded.folder.includes('/') ? '/' : '\\'
  const tops = new Set(files.map(({ name }) => name.replace(/\/.*/s, '')))
  return [...tops].map((top) => uploaded.folder + separator + top)
}

/** To be called during the drop event, after which its items are gone. */
export async function droppedPaths({ files, items }: DataTransfer): Promise<string[]> {
  const desktop = window.boresight
  if (desktop) return [...files].map((file) => desktop.pathOf(file))
  const found = [...items].map(async (item) => {
    const [entry, data] = [item.webkitGetAsEntry(), item.getAsFile()]
    return entry ? filesUnder(entry) : data ? [{ name: data.name, data }] : []
  })
  return upload((await Promise.all(found)).flat())
}

async function filesUnder(entry: FileSystemEntry): Promise<LocalFile[]> {
  if (entry.name.startsWith('.')) return []
  if (entry.isFile) {
    const data = await new Promise<File>((done, failed) => (entry as FileSystemFileEntry).file(done, failed))
    return [{ name: entry.fullPath.slice(1), data }]
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader()
  const files: LocalFile[] = []
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((done, failed) => reader.readEntries(done, failed))
    if (batch.length === 0) return files
    for (const child of batch) files.push(...(await filesUnder(child)))
  }
}

export function deliver(saved: Saved): void {
  if (saved.kind === 'saved') notify(`Saved ${saved.path}`)
  if (saved.kind !== 'download') return
  Object.assign(document.createElement('a'), { href: saved.url, download: saved.fileName }).click()
  notify(`${saved.fileName} is in your downloads.`)
}
