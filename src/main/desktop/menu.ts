import type { MenuItemConstructorOptions as Item } from 'electron'
import type { MenuCommand } from '../../shared/contract.ts'

export function menuTemplate(
  send: (command: MenuCommand) => void,
  isMac = process.platform === 'darwin',
): Item[] {
  const item = (label: string, command: MenuCommand, accelerator?: string): Item => ({
    label,
    accelerator,
    click: () => send(command),
  })
  const line: Item = { type: 'separator' }
  const onMac = (...items: Item[]) => (isMac ? items : [])
  const elsewhere = (...items: Item[]) => (isMac ? [] : items)
  return [
    ...onMac({ role: 'appMenu' }),
    {
      label: '&File',
      submenu: [
        item('&New Calibration', 'new-run', 'CmdOrCtrl+N'),
        item('&Practice Run', 'practice'),
        item('&Open Recording…', 'open-recording', 'CmdOrCtrl+O'),
        item('&Verify a Mount…', 'verify'),
        line,
        item('&Sessions', 'sessions', 'CmdOrCtrl+L'),
        item('&Import Session…', 'import-session', 'CmdOrCtrl+I'),
        line,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        line,
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    { role: 'help', submenu: [item('&Field Guide', 'help', 'F1'), ...elsewhere(line, { role: 'about' })] },
  ]
}
