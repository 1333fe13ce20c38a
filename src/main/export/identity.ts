import { ACCEPTANCE_TITLES } from '../../shared/acceptance.ts'
import type { ExportSubject } from '../../shared/formats.ts'
import { baseName, fileNamePart } from '../../shared/paths.ts'
import { isDatedByProcessing } from '../../shared/session.ts'

type Named = Pick<ExportSubject, 'rig' | 'radarName' | 'operator' | 'recordedAt' | 'origin'>

const radarOf = ({ radarName, origin: { kind, radar } }: Named): string | undefined =>
  radarName ??
  (radar && kind === 'recording' && !radar.type.includes('/') ? baseName(radar.name) : radar?.name)

/** The day in UTC. The day on which a recording happened to be processed is never passed off as its own. */
export function dayOf({ recordedAt, origin }: Named): string | undefined {
  return isDatedByProcessing(origin) ? undefined : (recordedAt ?? origin.recordedAt)?.slice(0, 10)
}

/** Which unit a result belongs to. What is not known is left out. */
export function identityOf(subject: Named): [label: string, value: string][] {
  const { rig, operator, recordedAt } = subject
  const day = dayOf(subject)
  const facts: [string, string | undefined][] = [
    ['Rig', rig?.name],
    ['Model', rig?.model],
    ['Serial number', rig?.serial],
    ['Radar', radarOf(subject)],
    ['Operator', operator],
    day ? ['Recorded', `${day} (UTC)`] : ['Processed', recordedAt && `${recordedAt.slice(0, 10)} (UTC)`],
  ]
  return facts.filter((fact): fact is [string, string] => !!fact[1])
}

/** For the comment that opens a file. */
export function identityLines(subject: ExportSubject): string[] {
  const { acceptance } = subject
  return [
    ...identityOf(subject).map(([label, value]) => `${label}: ${value}`),
    ...(acceptance && acceptance.outcome !== 'no-limits'
      ? [`${ACCEPTANCE_TITLES[acceptance.outcome]}. ${acceptance.message}`]
      : []),
  ]
}

/** Such as `Rover-SN-7-2026-03-15-calibration.yaml`. */
export function exportFileName(subject: Named, ending: string): string {
  const { rig, radarName, origin } = subject
  const parts = [rig?.name ?? baseName(origin.location), rig?.serial, radarName, dayOf(subject)]
  return [...parts.map((part) => fileNamePart(part)).filter(Boolean), ending].join('-')
}

/** What `calibrate --json` prints, and whose result it is. */
export function resultJson({
  result,
  origin,
  acceptance,
  rig,
  radarName,
  operator,
  recordedAt,
}: ExportSubject) {
  return {
    ...result,
    acceptance,
    rig,
    radar: radarName,
    operator: operator || undefined,
    recordedAt: isDatedByProcessing(origin) ? undefined : (recordedAt ?? origin.recordedAt),
    source: origin,
  }
}
