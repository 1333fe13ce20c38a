/** A fully connected layer; `weights` holds one row for each output. */
export interface Layer {
  weights: number[]
  biases: number[]
}

/** The input and each layer's output. All layers but the last end in a rectifier. */
export function activations(layers: readonly Layer[], input: number[]): number[][] {
  const values = [input]
  layers.forEach(({ weights, biases }, depth) => {
    const below = values[depth]!
    const output = biases.slice()
    for (let i = 0; i < output.length; i++) {
      let total = output[i]!
      for (let j = 0; j < below.length; j++) total += weights[i * below.length + j]! * below[j]!
      output[i] = total < 0 && depth < layers.length - 1 ? 0 : total
    }
    values.push(output)
  })
  return values
}
