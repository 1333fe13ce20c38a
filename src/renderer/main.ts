import '@fontsource-variable/inter/opsz.css'
import './styles/tokens.css'
import './styles/base.css'
import './styles/controls.css'
import { createApp } from 'vue'
import App from './App.vue'
import { connect } from './state/connection.ts'
import { reportError } from './state/prompts.ts'

const app = createApp(App)
// Event handlers simply await the service; whatever it refuses is shown from here.
app.config.errorHandler = reportError
addEventListener('unhandledrejection', (event) => {
  event.preventDefault()
  reportError(event.reason)
})
app.mount('#app')
void connect()
