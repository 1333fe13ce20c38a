/** Told apart by their tunes, for where the system has no voice: in Hz, one note after another. */
const TUNES = {
  move: [660, 880],
  warning: [440, 440, 440],
  measure: [784, 587],
  stop: [523, 659, 784, 1047],
  trouble: [392, 311, 233],
}
export type Tune = keyof typeof TUNES

const NOTE_S = 0.13
let audio: AudioContext | undefined
const pendingSpeech: ReturnType<typeof setTimeout>[] = []

function play(tune: Tune): void {
  const context = (audio ??= new AudioContext())
  // Until the user has touched the page, notes would queue up and then all sound at once.
  if (!navigator.userActivation.hasBeenActive) return
  void context.resume()
  TUNES[tune].forEach((frequency, i) => {
    const startS = context.currentTime + i * NOTE_S
    const note = new OscillatorNode(context, { type: 'triangle', frequency })
    const volume = new GainNode(context, { gain: 0 })
    volume.gain.setTargetAtTime(0.5, startS, 0.005).setTargetAtTime(0, startS + NOTE_S / 2, 0.03)
    note.connect(volume).connect(context.destination)
    note.start(startS)
    note.stop(startS + 3 * NOTE_S)
  })
}

export function hush(): void {
  for (const timer of pendingSpeech.splice(0)) clearTimeout(timer)
  if ('speechSynthesis' in window) speechSynthesis.cancel()
}

/** The tune, then the words. An instruction cuts off what is still being said; a warning waits its turn. */
export function announce(tune: Tune, words: string): void {
  if (tune !== 'warning') hush()
  play(tune)
  if (!('speechSynthesis' in window)) return
  const utterance = Object.assign(new SpeechSynthesisUtterance(words), { lang: 'en' })
  pendingSpeech.push(setTimeout(() => speechSynthesis.speak(utterance), 1000 * NOTE_S * TUNES[tune].length))
}
