<script setup lang="ts">
import { computed } from 'vue'
import type { MOUNT_FIELDS } from '../display/quantities.ts'

interface Sketch {
  view: string
  /** The IMU's axes that point to the right (or left, if `isMirrored`) and up on the page. */
  axes: readonly [string, string]
  isMirrored?: boolean
  /** A length's tape, with its arrowhead. */
  tape?: string
  /** An angle's positive sense, clockwise on the page. */
  turnDeg?: number
}

const ACROSS = 'M26 14H96m-5 -4l5 4l-5 4'
const UPWARD = 'M114 58V28m-4 5l4 -5l4 5'
const SKETCHES: Partial<Record<keyof typeof MOUNT_FIELDS, Sketch>> = {
  xM: { view: 'From above', axes: ['x', 'y'], tape: ACROSS },
  yM: { view: 'From above', axes: ['x', 'y'], tape: UPWARD },
  zM: { view: 'From the side', axes: ['x', 'z'], tape: UPWARD },
  rollDeg: { view: 'From behind it', axes: ['y', 'z'], isMirrored: true, turnDeg: 24 },
  pitchDeg: { view: 'From its right', axes: ['x', 'z'], turnDeg: 24 },
  yawDeg: { view: 'From above', axes: ['x', 'y'], turnDeg: -24 },
}

const { axis } = defineProps<{ axis: keyof typeof MOUNT_FIELDS }>()
const sketch = computed(() => SKETCHES[axis])
const words = computed(() => {
  const { view = '', turnDeg } = sketch.value ?? {}
  if (turnDeg === undefined)
    return `${view}: the tape runs from the IMU to the radar, along the IMU's ${axis.charAt(0)} axis`
  return `${view}: a positive angle turns the radar ${turnDeg > 0 ? 'clockwise' : 'anticlockwise'}`
})
</script>

<template>
  <svg v-if="sketch" viewBox="0 0 128 84" role="img" :aria-label="words">
    <template v-if="sketch.tape">
      <path class="faint" :d="sketch.tape === ACROSS ? 'M26 10V58M96 10V28' : 'M26 58H118M96 28H118'" />
      <path class="axes" d="M26 34V58H50" />
      <text x="55" y="55">{{ sketch.axes[0] }}</text>
      <text x="18" y="38">{{ sketch.axes[1] }}</text>
      <rect class="imu" x="15" y="52" width="22" height="12" rx="2" />
      <text class="on" x="26" y="61">IMU</text>
      <rect class="radar" x="92" y="20" width="8" height="16" rx="2" />
      <text x="77" y="31">radar</text>
      <path class="tape" :d="sketch.tape" />
    </template>
    <g v-else transform="translate(52 38)">
      <path class="faint" d="M-40 0H62" />
      <g :transform="`rotate(${sketch.turnDeg})`">
        <path class="axes" :d="sketch.isMirrored ? 'M0 -24V0H-32M0 0H58' : 'M0 -24V0H58'" />
        <rect
          class="radar"
          v-bind="
            sketch.isMirrored
              ? { x: -13, y: -8, width: 26, height: 16 }
              : { x: -4, y: -12, width: 8, height: 24 }
          "
          rx="2"
        />
        <text :x="sketch.isMirrored ? -38 : 64" y="3">{{ sketch.axes[0] }}</text>
        <text y="-27">{{ sketch.axes[1] }}</text>
      </g>
      <path
        class="tape"
        :transform="`scale(1 ${Math.sign(sketch.turnDeg ?? 1)})`"
        d="M48 0A48 48 0 0 1 44 19.5m-2 -7l2 7l6 -4"
      />
    </g>
    <text x="64" y="80">{{ sketch.view }}</text>
  </svg>
  <span v-else />
</template>

<style scoped>
svg {
  width: 100%;
  border-radius: var(--radius);
  background: var(--raised);
}
path {
  fill: none;
  stroke-linecap: round;
  stroke-linejoin: round;
}
.faint {
  stroke: var(--edge);
  stroke-dasharray: 2 3;
}
.axes {
  stroke: var(--hardware);
  stroke-width: 1.2;
}
.tape {
  stroke: var(--accent);
  stroke-width: 2.2;
}
.imu {
  fill: var(--hardware);
}
.radar {
  fill: var(--radar);
}
text {
  fill: var(--muted);
  font-size: 10px;
  text-anchor: middle;
}
.on {
  fill: var(--panel);
  font-size: 8.5px;
  font-weight: 650;
}
</style>
