import { describe, expect, it } from 'vitest'
import { mountOf } from '../../src/main/engine/calibration/estimate.ts'
import { verify } from '../../src/main/engine/calibration/verify.ts'
import { exportCalibration } from '../../src/main/export/exportCalibration.ts'
import { LEVER, LOPSIDED, subjectWith } from './subject.ts'

const POSE = { timeS: 1, positionM: [1, 2, 3], xyzw: [0, 0, 0, 1] }

describe('the report', () => {
  const subject = subjectWith()
  const text = exportCalibration('report', {
    ...subject,
    rig: { name: '<script>alert(1)</script>' },
    notes: '"><img src=x>',
    plots: {
      residuals: [0, 1].map((timeS) => ({ timeS, rmsMps: 0, inlierFraction: 1 })),
      histogram: { binWidthMps: 0.01, firstCentreMps: -0.01, counts: [1, 5, 2] },
      timing: [-0.1, 0.1].map((offsetS) => ({ offsetS, misfitMps: 0.2 })),
    },
    trajectory: [POSE, POSE],
    history: [1, 2].map((elapsedS) => ({ elapsedS, estimate: subject.result })),
  })

  it('needs nothing from outside, and shows text as text', () => {
    expect(text).not.toMatch(/<script|<img|<link|https?:|url\(/)
    expect(text).toContain('&#60;script&#62;')
  })

  it('draws every plot, even of values that do not vary', () => {
    expect(text.match(/<svg(?![^>]*The mount)/g)).toHaveLength(12)
    expect(text).not.toMatch(/NaN|Infinity|undefined/)
  })

  it('calls no axis of a failed run converged', () => {
    expect(text.match(/>\s*converged/g)).toHaveLength(7)
    const failed = exportCalibration('report', subjectWith(LOPSIDED, { verdict: 'fail' }))
    expect(failed).not.toContain('converged')
    expect(failed.match(/not trusted/g)).toHaveLength(7)
  })

  it('says what a verify run found', () => {
    const before = { ...mountOf(subjectWith([2.3, -0.4, 1]).result), hasTimeOffset: true }
    const verification = { ...verify(subject.result, before), against: 'Session 1' }
    expect(exportCalibration('report', { ...subject, verification })).toMatch(
      /Moved\..*Session 1.*has changed.*\+5\.73°.*MOVED/s,
    )
    expect(text).not.toContain('verification')
  })

  it('leaves out the plots it has no data for', () => {
    expect(exportCalibration('report', subject)).not.toMatch(/<svg(?![^>]*The mount)|Evidence|Convergence/)
  })

  it('draws the radar where it is, and not at all where that is unknown', () => {
    const dots = [...text.matchAll(/class="area sensor"\s+cx="(.*?)"\s+cy="(.*?)"/g)]
    const squares = [...text.matchAll(/class="imu"\s+x="(.*?)"\s+y="(.*?)"/g)]
    // Rightward and upward on the paper, from the middle of the IMU's square.
    const drawn = dots.flatMap(([, x, y], i) => [x - squares[i][1] - 6, 6 - (y - squares[i][2])])
    const [ahead, left, up] = LEVER
    const scale = drawn[3] / up
    expect(scale).toBeGreaterThan(0)
    expect(drawn.map((length) => length / scale)).toEqual(
      [-left, ahead, ahead, up, -left, up].map((m) => expect.closeTo(m, 2)),
    )
    const translation = { ...subject.result.translation, status: ['converged', 'converged', 'unobservable'] }
    expect(exportCalibration('report', subjectWith(LOPSIDED, { translation }))).not.toContain('<svg')
  })

  it('does not pass the day of processing off as the day of recording', () => {
    const report = exportCalibration('report', { ...subject, recordedAt: '2026-01-02T03:04:05.000Z' })
    expect(report).toMatch(/Recorded<\/dt>\s*<dd class="blank">.*Processed<\/dt>\s*<dd class="">2026-01-02/s)
  })
})
