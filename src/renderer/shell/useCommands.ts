import { onScopeDispose } from 'vue'
import { isMuted } from '../display/preferences.ts'
import { COMMANDS, openPaths } from '../state/commands.ts'
import { listen } from '../state/connection.ts'

const TYPING = 'textarea, select, input:not([type=radio], [type=checkbox], [type=range])'

/** What can be asked for on any page: by the desktop's menu, by the system, or by a key. */
export function useCommands(): void {
  listen('menu', (command) => void COMMANDS[command]())
  listen('open', (paths) => void openPaths(paths))

  function press(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey || event.repeat) return
    const isTyping = event.target instanceof Element && event.target.matches(TYPING)
    if (event.key === 'F1') COMMANDS.help()
    else if (/^m$/i.test(event.key) && !isTyping) isMuted.value = !isMuted.value
    else return
    event.preventDefault()
  }
  addEventListener('keydown', press)
  onScopeDispose(() => removeEventListener('keydown', press))
}
