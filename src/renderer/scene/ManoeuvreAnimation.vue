<script setup lang="ts">
import { computed, ref, useTemplateRef, watchEffect, watchPostEffect } from 'vue'
import type { Platform } from '../../shared/calibration/settings.ts'
import type { Demonstration } from '../../shared/motion/Guidance.ts'
import { useSize } from '../composables/useSize.ts'
import { palette } from '../display/palette.ts'
import { cameraFor } from './camera.ts'
import { manoeuvreScene } from './manoeuvreScene.ts'
import { paint } from './paint.ts'

const FRAME_MS = 30
const STILL_LAP = 0.1

/** Every update brings a fresh copy of the same manoeuvre, so give this its `id` as the key. */
const props = defineProps<{
  platform: Platform
  manoeuvre: Demonstration
  label: string
  isStill?: boolean
}>()
const canvas = useTemplateRef<HTMLCanvasElement>('canvas')
const size = useSize(canvas)
const scene = manoeuvreScene(props.platform, props.manoeuvre)
const camera = computed(() => cameraFor(scene.viewpoint, scene.extent, size))
const lap = ref(STILL_LAP)

watchPostEffect(() => {
  if (canvas.value && size.width > 0) paint(canvas.value, scene.at(lap.value), camera.value, palette.value)
})
// It moves even where reduced motion is preferred: the motion is the instruction.
watchEffect((onCleanup) => {
  if (props.isStill) return
  let lastMs = performance.now()
  let request = requestAnimationFrame(function advance(nowMs) {
    request = requestAnimationFrame(advance)
    if (nowMs - lastMs < FRAME_MS) return
    lap.value = (lap.value + (nowMs - lastMs) / 1000 / props.manoeuvre.durationS) % 1
    lastMs = nowMs
  })
  onCleanup(() => cancelAnimationFrame(request))
})
</script>

<template>
  <div class="animation" role="img" :aria-label="`Animation: ${label}`"><canvas ref="canvas" /></div>
</template>

<style scoped>
.animation {
  position: relative;
}
canvas {
  position: absolute;
  width: 100%;
  height: 100%;
}
</style>
