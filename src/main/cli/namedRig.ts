import { basename, resolve } from 'node:path'
import { DEFAULT_TOLERANCES, tolerancesOf } from '../../shared/calibration/settings.ts'
import type { SourceOrigin } from '../../shared/origin.ts'
import { ofRadar, radarNamesOf } from '../../shared/radars.ts'
import { asUnitOf, sharedSettings, type Rig, type RigDraft } from '../../shared/rig.ts'
import type { Basis } from '../service/planRun.ts'
import { remembered, type OpenedWith } from '../service/remembered.ts'
import type { RigStore } from '../sessions/RigStore.ts'
import type { RunFlags } from './runOptions.ts'

const tidy = (text = ''): string => text.trim().slice(0, 200)

const identityOf = ({ rig, model, serial }: RunFlags) => ({
  name: tidy(rig) || tidy(model),
  serial: tidy(serial),
})

/**
 * The stored settings that the flags ask for, and whose they are. A new serial number takes after the last rig of
 * that name. A rig that is only named after its recording has none: that match would be by chance.
 */
export function namedRig(rigs: RigStore, flags: RunFlags): { rig: RigDraft; owner: string } | undefined {
  const identity = identityOf(flags)
  if (!identity.name) return undefined
  const own = rigs.find(identity)
  const last = own ?? rigs.list().find(({ name }) => name === identity.name)
  const rig =
    own ??
    (last && {
      ...identity,
      ...sharedSettings(last),
      model: last.model,
      layout: last.layout,
      live: last.live,
    })
  const model = rigs.models.find(tidy(flags.model) || (rig?.model ?? ''))
  if (model) {
    const unit = rig ?? { ...identity, platform: model.platform, tolerances: DEFAULT_TOLERANCES }
    return { rig: asUnitOf(unit, model), owner: `model ${model.name}` }
  }
  return rig && last && { rig, owner: `rig ${[last.name, last.serial].filter(Boolean).join(' ')}` }
}

/** A new rig or model takes its settings from this run. On a stored one, flags hold for this run only. */
export function keepRig(
  rigs: RigStore,
  flags: RunFlags,
  run: { bases: Basis[]; origin: SourceOrigin; openedWith?: OpenedWith; named?: RigDraft },
): Rig {
  const { named, bases, origin } = run
  const { settings, drawing } = ofRadar(bases)
  const names = radarNamesOf(origin)
  const nominals =
    names.length > 0
      ? { radars: names.map((name, i) => ({ name, nominal: bases[i]?.drawing?.nominal })) }
      : { nominal: drawing?.nominal }
  const { name, serial } = identityOf(flags)
  const model = tidy(flags.model) || named?.model
  const fromRun = {
    platform: flags.platform ?? named?.platform ?? 'handheld',
    tolerances: tolerancesOf(settings),
    ...(flags.nominal !== undefined && { ...nominals, nominalForRos: undefined }),
    limits: drawing?.limits ?? named?.limits,
  }
  const fallback = origin.kind === 'live' ? 'Live rig' : tidy(basename(resolve(origin.location))) || 'Rig'
  const rig = rigs.findOrAdd({ ...named, ...fromRun, name: name || fallback, serial, model })
  const shared =
    model === undefined ? undefined : (rigs.models.find(model) ?? { ...rig, ...fromRun, name: model })
  return rigs.save({
    ...(shared ? asUnitOf(rig, shared) : rig),
    ...(run.openedWith && remembered(run.openedWith)),
  })
}
