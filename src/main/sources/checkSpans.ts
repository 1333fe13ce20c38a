import { UserError } from '../../shared/UserError.ts'
import type { PerSensor, Stream } from './Input.ts'

/** Lengths this far apart suggest that a unit of time was inferred wrongly. */
const MAX_SPAN_RATIO = 5

/** Two files of one recording last about equally long, which is a check on units that were inferred. */
export function checkSpans(chosen: PerSensor<Stream>): void {
  const [imu, radar] = [chosen.imu?.span, chosen.radar?.span]
  if (!imu || !radar || !(Math.abs(Math.log(imu.seconds / radar.seconds)) > Math.log(MAX_SPAN_RATIO))) return
  const flags = [imu.guessedUnit && '--imu-time-unit', radar.guessedUnit && '--radar-time-unit'].filter(
    Boolean,
  )
  if (flags.length === 0) return
  const lasts = ({ seconds, guessedUnit }: typeof imu) =>
    `about ${Number(seconds.toPrecision(2))} s${guessedUnit ? ` if its times are in ${guessedUnit}` : ''}`
  throw new UserError(
    `The IMU's file lasts ${lasts(imu)}, but the radar's ${lasts(radar)}. State the unit with ${flags.join(' and ')}.`,
  )
}
