import type { Finding } from '../../../shared/calibration/Finding.ts'
import type { RadarSummary } from '../../../shared/calibration/Inspection.ts'
import { median, sum } from '../../../shared/math/statistics.ts'
import type { Vec3 } from '../../../shared/math/vec3.ts'
import { sweepOf, type Sweep } from '../radar/Sweep.ts'
import { sentPoints, type RadarScan } from '../samples.ts'
import { correctScan, type RadarCorrection } from './corrections.ts'
import { dopplerScaleOf, findDopplerWrap, type DopplerScale } from './doppler.ts'
import { planeOf, type Plane } from './plane.ts'
import { isWhole, SI_UNITS, settleRadarUnits, type RadarUnits } from './radarUnits.ts'
import { frozenClock, streamSummary } from './streamSummary.ts'
import { evenRadarTimeline, stampsOf } from './timeline.ts'
import { findTwoRadars } from './twoSensors.ts'

export interface SoundRadar {
  sweeps: Sweep[]
  scale: DopplerScale
  /** How the units, sign and plane of `sweeps` were put right. */
  correction: RadarCorrection
  isFlat: boolean
  /** Of the plane through the radar in which all of a flat radar's points lie. */
  planeNormal: Vec3 | null
  /** The recorded Doppler's sign as the ranges show it; a reversed one has been put right here. */
  dopplerSign: 'confirmed' | 'reversed' | 'unknown'
  /** The same as 1, −1 or 0. */
  signFromRanges: -1 | 0 | 1
  /** Where Doppler's unit was measured by the ranges, the share by which it may still be off; else 0. */
  dopplerScaleSigma: number
}

/** `ordered` is what is left of the `recorded` scans, in order and on one clock. */
export function diagnoseRadar(
  ordered: readonly RadarScan[],
  recorded: readonly RadarScan[],
  findings: Finding[],
): [SoundRadar | null, RadarSummary | null] {
  if (recorded.length === 0) return [null, null]
  const { stream, cadence, findings: ofTimeline } = evenRadarTimeline(ordered)
  if (stream.length < 2 && recorded.length > 10) findings.push(frozenClock('radar'))

  const plane = planeOf(stream)
  const recordedScale = dopplerScaleOf(stream)
  const units = settleRadarUnits(
    stream.map((scan) => correctScan({ ...SI_UNITS, plane }, scan)),
    recordedScale.stepMps,
  )
  const correction = { ...units, plane }
  const scans = stream.map((scan) => correctScan(correction, scan))
  const scale = scans[0] === stream[0] ? recordedScale : dopplerScaleOf(scans)
  const sweeps = scans.map((scan) => sweepOf(scan, scale.stepMps))
  const wrap = findDopplerWrap(
    sweeps.flatMap(({ bearings, ego }) => (ego ? [{ bearings, velocityMps: ego.velocityMps }] : [])),
    scale,
  )
  const mixed = wrap ? null : findTwoRadars(sweeps, scale.stepMps)
  // Wrapped Doppler is smaller than the range rate without being in another unit.
  const ofUnits = units.findings.filter(({ severity }) => !wrap || units.isSignKnown || severity === 'error')
  findings.push(...(mixed ? [mixed] : ofTimeline), ...ofUnits, ...(wrap ? [wrap] : []))

  const counts = recorded.map(sentPoints)
  const summary: RadarSummary = {
    scans: recorded.length,
    points: sum(counts),
    ...streamSummary(stampsOf(scans), cadence),
    medianPointsPerScan: median(counts),
    dopplerStepMps: scale.stepMps,
    maxDopplerMps: Math.max(0, -scale.lowestMps, scale.highestMps),
    hasElevation: !plane,
  }
  const isInBins = units.findings.some(({ severity }) => severity === 'error')
  findings.push(...radarSettingFindings(isInBins ? { ...summary, dopplerStepMps: 0 } : summary, plane, units))
  const signFromRanges = !units.isSignKnown ? 0 : units.dopplerScale < 0 ? -1 : 1
  const radar: SoundRadar = {
    sweeps,
    scale,
    correction,
    isFlat: plane !== null,
    planeNormal: plane?.normal ?? null,
    dopplerSign: signFromRanges === 0 ? 'unknown' : signFromRanges > 0 ? 'confirmed' : 'reversed',
    signFromRanges,
    dopplerScaleSigma: units.sigma,
  }
  return [radar, summary]
}

function planeInWords({ normal, offsetM }: Plane): string {
  const axis = 'xyz'[normal.indexOf(1)]
  const where = axis
    ? `every point has ${axis} = ${Number(offsetM.toFixed(3))}`
    : 'all points lie in one tilted plane'
  return Math.abs(offsetM) < 0.01 ? where : `${where}, and the result is for a radar in that plane`
}

function radarSettingFindings(
  radar: RadarSummary,
  plane: Plane | null,
  { isSignKnown }: RadarUnits,
): Finding[] {
  const findings: Finding[] = []
  const warn = (code: string, message: string): number =>
    findings.push({ code, severity: 'warning', message })
  if (plane) {
    warn(
      'flat-radar',
      `The radar reports no elevation: ${planeInWords(plane)}. Its tilt then depends on where the targets ` +
        'happen to be, and cannot be trusted. Use a 3D profile, or measure roll and pitch and give them.',
    )
  }
  if (radar.medianPointsPerScan < 8) {
    warn(
      'few-points',
      `A scan has only about ${Math.round(radar.medianPointsPerScan)} points, so calibrating takes longer. ` +
        'Face walls, furniture or parked cars within a few metres, or lower the detection threshold.',
    )
  }
  if (radar.dopplerStepMps > 0.3) {
    warn(
      'coarse-doppler',
      `Doppler comes in steps of ${radar.dopplerStepMps.toFixed(2)} m/s, and slower motion reads as zero. ` +
        'Move several times faster than that, or use a profile with more chirps per frame.' +
        (!isSignKnown && isWhole(radar.dopplerStepMps)
          ? ' These are whole numbers: check that they are m/s, and not bins or another unit.'
          : ''),
    )
  }
  return findings
}
