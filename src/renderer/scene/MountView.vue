<script setup lang="ts">
import { computed, reactive, useTemplateRef, watchPostEffect } from 'vue'
import { clamp } from '../../shared/math/statistics.ts'
import { useSize } from '../composables/useSize.ts'
import { palette } from '../display/palette.ts'
import { cameraFor, project } from './camera.ts'
import { mountScene, type PicturedMount } from './mountScene.ts'
import { paint } from './paint.ts'

const KEY_STEPS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-20, 0],
  ArrowRight: [20, 0],
  ArrowUp: [0, -20],
  ArrowDown: [0, 20],
}

const props = defineProps<PicturedMount>()
const host = useTemplateRef<HTMLElement>('host')
const canvas = useTemplateRef<HTMLCanvasElement>('canvas')
const size = useSize(host)
/** From behind the rig, so that left and right are those of the description. */
const viewpoint = reactive({ azimuthDeg: -152, elevationDeg: 26 })
const scene = computed(() => mountScene(props.mount, props.directions))
const camera = computed(() => {
  const { shapes, labels } = scene.value
  const points = shapes.flatMap(({ points, layer }) => (layer ? [] : points))
  return cameraFor(viewpoint, [...points, ...labels.map(({ at }) => at)], size)
})
const labels = computed(() =>
  scene.value.labels.map(({ text, colour, at }) => {
    const [x, y] = project(camera.value, at)
    return { text, style: { left: `${x}px`, top: `${y}px`, color: `var(--${colour})` } }
  }),
)

watchPostEffect(() => {
  if (!canvas.value || size.width === 0 || size.height === 0) return
  paint(canvas.value, scene.value.shapes, camera.value, palette.value)
})

function turn(rightPx: number, downPx: number): void {
  viewpoint.azimuthDeg -= rightPx / 2
  viewpoint.elevationDeg = clamp(viewpoint.elevationDeg + downPx / 2, -89, 89)
}

function press(event: KeyboardEvent): void {
  const step = KEY_STEPS[event.key]
  if (!step) return
  event.preventDefault()
  turn(...step)
}
</script>

<template>
  <div
    ref="host"
    class="mount"
    role="img"
    aria-label="The mount in 3D. Drag it, or use the arrow keys, to turn it."
    title="Drag to turn"
    tabindex="0"
    @keydown="press"
    @pointerdown="host?.setPointerCapture($event.pointerId)"
    @pointermove="host?.hasPointerCapture($event.pointerId) && turn($event.movementX, $event.movementY)"
  >
    <canvas ref="canvas" />
    <span v-for="{ text, style } in labels" :key="text" :style>{{ text }}</span>
  </div>
</template>

<style scoped>
.mount {
  position: relative;
  overflow: hidden;
  border-radius: var(--radius);
  cursor: grab;
  touch-action: none;
  user-select: none;
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
}
span {
  position: absolute;
  font-size: 0.75rem;
  font-weight: 650;
  padding-inline: 0.2em;
  border-radius: 0.25em;
  background: color-mix(in srgb, var(--panel) 85%, transparent);
  line-height: 1.2;
  translate: -50% -50%;
}
</style>
