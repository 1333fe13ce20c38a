const INVERSE_FACTORIAL = Float64Array.from({ length: 24 }, (_, k) => {
  let value = 1
  for (let i = 2; i <= k; i++) value /= i
  return value
})

/**
 * Γₘ(ω) = Σₙ (ω^)ⁿ/(n + m)!, from which every exponential and Jacobian here is built: Γ₀ is the exponential
 * of SO(3) and Γ₁ its left Jacobian. In closed form Γₘ = I/m! + sₘ₊₁·ω^ + sₘ₊₂·(ω^)², where
 * sₖ = Σₙ (−θ²)ⁿ/(2n + k)!. Results go into the caller's arrays (3×3, row-major); nothing is allocated.
 */
export class RotationSeries {
  readonly #omega = new Float64Array(3)
  readonly #s = new Float64Array(7)

  set(omega: Float64Array): this {
    const s = this.#s
    let angle2 = 0
    for (let i = 0; i < 3; i++) {
      this.#omega[i] = omega[i]!
      angle2 += omega[i]! * omega[i]!
    }
    // sₖ = 1/k! − θ²·sₖ₊₂ loses digits going up at small angles, so there it is run downwards.
    if (angle2 < 1) {
      let odd = 0
      let even = 0
      for (let k = angle2 < 1e-3 ? 13 : 21; k > 0; k -= 2) {
        odd = INVERSE_FACTORIAL[k]! - angle2 * odd
        even = INVERSE_FACTORIAL[k + 1]! - angle2 * even
        if (k > 5) continue
        s[k] = odd
        s[k + 1] = even
      }
    } else {
      const angle = Math.sqrt(angle2)
      s[0] = Math.cos(angle)
      s[1] = Math.sin(angle) / angle
      for (let k = 0; k < 5; k++) s[k + 2] = (INVERSE_FACTORIAL[k]! - s[k]!) / angle2
    }
    return this
  }

  /** out = Γₘ(ω), for m up to 2. */
  gamma(m: number, out: Float64Array): Float64Array {
    const x = this.#omega[0]!
    const y = this.#omega[1]!
    const z = this.#omega[2]!
    const a = this.#s[m + 1]!
    const b = this.#s[m + 2]!
    const diagonal = INVERSE_FACTORIAL[m]! - b * (x * x + y * y + z * z)
    out[0] = b * x * x + diagonal
    out[1] = b * x * y - a * z
    out[2] = b * x * z + a * y
    out[3] = b * x * y + a * z
    out[4] = b * y * y + diagonal
    out[5] = b * y * z - a * x
    out[6] = b * x * z - a * y
    out[7] = b * y * z + a * x
    out[8] = b * z * z + diagonal
    return out
  }

  /** out += ∂(Γₘ(ω)·v)/∂ω, for m up to 2. */
  addDerivative(m: number, v: Float64Array, out: Float64Array): Float64Array {
    const omega = this.#omega
    const s = this.#s
    const a = s[m + 1]!
    const b = s[m + 2]!
    // (1/θ)·dsₖ/dθ = k·sₖ₊₂ − sₖ₊₁
    const da = (m + 1) * s[m + 3]! - b
    const db = (m + 2) * s[m + 4]! - s[m + 3]!
    // prettier-ignore
    const x = omega[0]!, y = omega[1]!, z = omega[2]!, vx = v[0]!, vy = v[1]!, vz = v[2]!
    const along = x * vx + y * vy + z * vz
    const ofOmega = db * along
    const ofV = db * (x * x + y * y + z * z) + 2 * b
    // l·ωᵀ + b·ω·vᵀ + b·(ω·v)·I − a·v^, with l = da·ω×v + db·ω×(ω×v) − 2b·v
    const lx = da * (y * vz - z * vy) + ofOmega * x - ofV * vx
    const ly = da * (z * vx - x * vz) + ofOmega * y - ofV * vy
    const lz = da * (x * vy - y * vx) + ofOmega * z - ofV * vz
    out[0]! += lx * x + b * x * vx + b * along
    out[1]! += lx * y + b * x * vy + a * vz
    out[2]! += lx * z + b * x * vz - a * vy
    out[3]! += ly * x + b * y * vx - a * vz
    out[4]! += ly * y + b * y * vy + b * along
    out[5]! += ly * z + b * y * vz + a * vx
    out[6]! += lz * x + b * z * vx + a * vy
    out[7]! += lz * y + b * z * vy - a * vx
    out[8]! += lz * z + b * z * vz + b * along
    return out
  }
}
