import { computed, shallowRef, watch, type ComputedRef } from 'vue'
import type { Directions } from '../../shared/calibration/result.ts'
import * as vec3 from '../../shared/math/vec3.ts'
import type { Vec3 } from '../../shared/math/vec3.ts'
import type { Frame } from '../../shared/run.ts'

/** The share that a new frame has in the means. */
const BLEND = 0.03

const blend = (mean?: Vec3, now?: Vec3 | null) =>
  mean && now ? vec3.addScaled(mean, vec3.sub(now, mean), BLEND) : (now ?? mean)

/** Which way the radar looks and which way is up, as running means while there is no result to say. */
export function useDirections(frame: () => Frame | undefined): ComputedRef<Directions> {
  const seen = shallowRef<Partial<Directions>>({})
  watch(
    frame,
    (now) => {
      const bearings = now?.scan?.points.map((point) => vec3.normalize(vec3.at(point))) ?? []
      const look = bearings.length > 0 ? vec3.scale(bearings.reduce(vec3.add), 1 / bearings.length) : null
      seen.value = { lookRadar: blend(seen.value.lookRadar, look), upImu: blend(seen.value.upImu, now?.up) }
    },
    { immediate: true },
  )
  return computed(() => ({
    lookRadar: seen.value.lookRadar ?? [1, 0, 0],
    upImu: seen.value.upImu ?? [0, 0, 1],
  }))
}
