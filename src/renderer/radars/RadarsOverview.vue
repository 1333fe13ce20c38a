<script setup lang="ts">
import { computed } from 'vue'
import { highest } from '../../shared/radars.ts'
import RadarChoice from './RadarChoice.vue'
import type { ShownRadar } from './shownRadars.ts'
import TopView from './TopView.vue'

const { radars } = defineProps<{ radars: readonly ShownRadar[] }>()
const chosen = defineModel<number>()
const worst = computed(() => highest(radars, ({ mark }) => ['caution', 'bad'].indexOf(mark?.tone ?? '')).mark)
const headline = computed(() => {
  const named = radars.filter(({ mark }) => mark?.label === worst.value?.label).map(({ name }) => name)
  return `${worst.value?.label ?? ''}: ${named.length === radars.length ? `all ${named.length} radars` : named.join(', ')}`
})
</script>

<template>
  <section class="panel overview" aria-label="All radars">
    <TopView v-model="chosen" :radars />
    <div class="stack">
      <h2 class="row title inked anywhere" :data-tone="worst?.tone">
        <component :is="worst?.icon" />{{ headline }}
      </h2>
      <RadarChoice v-model="chosen" class="list" :radars />
      <p class="hint">
        Choose a radar to see its result below. Ahead is at the top, the square is the IMU, and each fan is
        about where a radar finds targets. A dashed fan's place is not known.
      </p>
    </div>
  </section>
</template>

<style scoped>
.overview {
  display: grid;
  grid-template-columns: 13rem minmax(0, 1fr);
  gap: var(--gutter);
  align-items: center;
}
.overview .list {
  --column: 24rem;
}
@media (width < 44rem) {
  .overview {
    grid-template-columns: minmax(0, 1fr);
  }
  .overview > svg {
    justify-self: center;
    width: 13rem;
  }
}
</style>
