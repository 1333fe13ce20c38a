import { expect, test } from 'vitest'
import { add } from '../../src/main/engine/math/vec3.ts'
import { PracticeRig } from '../../src/main/engine/simulation/PracticeRig.ts'
import { RunEngine } from '../../src/main/service/RunEngine.ts'

test('a verify run is not told to stop at a pass that cannot yet tell whether the mount holds', () => {
  const rig = new PracticeRig({ platform: 'handheld', seed: 1 })
  const { mount } = rig.truth
  // So close to the tolerance that a bare pass leaves the question open.
  const translationM = add(mount.translationM, [0.025, 0.025, 0.025])
  const reference = { ...mount, translationM, sigmas: Array(7).fill(0.01), hasTimeOffset: true }
  const engine = new RunEngine({ settings: {}, reference })
  engine.startGuiding('handheld')
  const views = []
  while (views.at(-1)?.guidance.step !== 'stop' && views.length < 200) {
    engine.push(rig.advance(0.5))
    views.push(engine.view())
    rig.follow(views.at(-1).guidance)
  }
  const firstPassS = views.find(({ frame }) => frame.verdict === 'pass').frame.elapsedS
  const { frame, guidance } = views.at(-1)
  expect(guidance.step).toBe('stop')
  expect(frame.elapsedS - firstPassS).toBeGreaterThan(10)
  expect(frame.elapsedS - firstPassS).toBeLessThan(35)
})
