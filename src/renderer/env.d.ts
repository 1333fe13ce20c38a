declare module '*.vue' {
  const component: import('vue').DefineComponent
  export default component
}

interface Window {
  /** Put there by Electron's preload script. */
  boresight?: import('../shared/messages.ts').DesktopBridge
}
