import { expect, test } from 'vitest'
import { connect, RIG, serve, until } from '../support/app.ts'
import { runCli, scratchFolder } from '../support/cli.ts'

test('SIGKILL loses under a second; the run comes back as interrupted and can be finished', async () => {
  const first = await serve()
  const { call, updates } = await connect(first.url)
  const { sessionId: id } = await call('run.start', { rig: RIG, source: { kind: 'practice', seed: 1 } })
  await call('run.proceed')
  await until(() => updates.length > 0)
  const listed = await runCli(['sessions', '--json'], { home: first.home })
  expect(JSON.parse(listed.stdout)).toMatchObject([{ id, state: 'recording' }])
  await until(() => updates.at(-1).frame.elapsedS > 4.1)
  first.child.kill('SIGKILL')
  const killedAtMs = Date.now()
  await first.ended
  // The engine may have lagged: count from when its newest sample arrived.
  const { frame, arrivedAtMs } = updates.at(-1)
  const receivedS = frame.elapsedS + (killedAtMs - arrivedAtMs) / 1000

  const again = await connect((await serve({ home: first.home })).url)
  const interrupted = await again.call('session.get', { id })
  expect(interrupted).toMatchObject({ state: 'interrupted', calibration: null })
  expect(interrupted.history.length).toBeGreaterThan(0)
  const { state, calibration } = await again.call('session.finish', { id })
  expect(state).toBe('finished')
  expect(calibration.result.data.durationS).toBeGreaterThan(receivedS - 1)
})

test('a disk that fills during --save still gives the result, says so, and leaves a sound database', async () => {
  const [home, recording] = [scratchFolder(), scratchFolder()]
  await runCli(['simulate', recording, '--duration', '15'])
  // No file of this process may grow beyond 300 blocks.
  const node = ['sh', '-c', 'ulimit -f 300 && exec "$0" "$@"', process.execPath]
  const { status, stdout, stderr } = await runCli(['calibrate', recording, '--save', '--json'], {
    home,
    node,
  })
  expect([status, JSON.parse(stdout).verdict]).toEqual([1, 'pass'])
  expect(stderr).toMatch(/not saved in full.*is full/)
  const listed = await runCli(['sessions', '--json'], { home })
  expect(JSON.parse(listed.stdout)).toMatchObject([{ state: 'interrupted' }])
})
