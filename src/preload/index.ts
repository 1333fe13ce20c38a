import { contextBridge, ipcRenderer, webUtils } from 'electron'
import { IPC_CHANNEL, type DesktopBridge, type FromService } from '../shared/messages.ts'

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(IPC_CHANNEL, message),
  listen(receive) {
    // Without the event, which would hand the page `ipcRenderer` itself.
    ipcRenderer.on(IPC_CHANNEL, (_event, message: FromService) => receive(message))
  },
  pathOf: (file) => webUtils.getPathForFile(file as File),
}

contextBridge.exposeInMainWorld('boresight', bridge)
