import { readFile } from 'node:fs/promises'

// What a user does, by the words on the screen. Free of vitest, so that studies can use it too.

export const button = (page, name) => page.getByRole('button', { name, exact: typeof name === 'string' })
export const press = (page, name) => button(page, name).click()
export const follow = (page, name) => page.getByRole('link', { name }).first().click()
export const field = (page, name) => page.getByLabel(name, { exact: true })
export const choose = (page, name) => page.getByRole('radio', { name }).check()
export const region = (page, name) => page.getByRole('region', { name, exact: true })
export const heading = (page, name) => page.getByRole('heading', { name }).first().waitFor()

export const verdict = (page) => region(page, 'Verdict').getByRole('heading').innerText()

/** Adds a seed or a speed, which the page does not offer, to each practice run that it starts from now on. */
export const tunePractice = (page, tuning) =>
  page.evaluate((extra) => {
    const send = (WebSocket.plainSend ??= WebSocket.prototype.send)
    WebSocket.prototype.send = function (text) {
      const message = JSON.parse(text)
      if (message.args?.source?.kind === 'practice') Object.assign(message.args.source, extra)
      send.call(this, JSON.stringify(message))
    }
  }, tuning)

export async function startPractice(page, platform = 'Hand-held') {
  await choose(page, platform)
  await press(page, 'Start practice run')

  await press(page, 'Start moving')
}

/** From the first screen to the Source step. */
export async function nameRig(page, name, start = /Calibrate a recording/) {
  await follow(page, 'Calibrate')
  await press(page, start)
  await heading(page, 'Which rig is it?')
  const saved = field(page, 'Saved rigs')
  if (await field(page, 'Name').inputValue()) await saved.selectOption('')
  await field(page, 'Name').fill(name)
  await press(page, 'Choose the source')
}

/** In the open file picker. */
export async function pick(page, path, { isFolder = false } = {}) {
  await field(page, 'Path').fill(path)
  await page.keyboard.press('Enter')
  if (!isFolder) return
  await page
    .getByRole('group', { name: 'Files' })
    .getByText(/\.csv$/)
    .first()
    .waitFor()
  await press(page, 'Use this folder')
}

export async function openRecording(page, name, path, options) {
  await nameRig(page, name)
  await press(page, 'Choose a recording…')
  await pick(page, path, options)
}

/** From the Source step to the result. */
export async function calibrateRecording(page) {
  await press(page, 'Check the data')
  await page.getByRole('list', { name: 'Checks' }).waitFor()
  await press(page, /^(Calibrate|Verify)$/)
  return verdict(page)
}

export async function download(page, action) {
  const [file] = await Promise.all([page.waitForEvent('download'), action()])
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) }
}
