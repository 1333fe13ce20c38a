/** Where a radar sits and looks, seen from above: from the IMU, and with angles counted to the left. */
export interface RadarPlace {
  aheadM: number
  leftM: number
  headingDeg: number
  headingSigmaDeg: number
  /** About how wide the field is in which it finds targets. */
  fieldDeg: number
  /** False while the position is only the prior. */
  isLocated: boolean
}
