<script setup lang="ts">
import {
  Archive,
  BookOpen,
  Boxes,
  CircleDot,
  Crosshair,
  Factory,
  Moon,
  Sun,
  Volume2,
  VolumeX,
} from '@lucide/vue'
import { computed } from 'vue'
import icon from '../../../resources/icon.svg'
import { isDark, isMuted } from '../display/preferences.ts'
import { route } from '../state/route.ts'
import { isGoing, run } from '../state/run.ts'

const places = computed(() => [
  {
    pages: ['', 'new', 'run'],
    ...(isGoing(run.state)
      ? { label: 'Running', href: '#/run', icon: CircleDot }
      : { label: 'Calibrate', href: '#/', icon: Crosshair }),
  },
  { pages: ['sessions', 'compare'], label: 'Sessions', href: '#/sessions', icon: Archive },
  { pages: ['rigs'], label: 'Rigs', href: '#/rigs', icon: Boxes },
  { pages: ['fleet'], label: 'Fleet', href: '#/fleet', icon: Factory },
  { pages: ['guide'], label: 'Guide', href: '#/guide', icon: BookOpen },
])
</script>

<template>
  <nav aria-label="Main">
    <img :src="icon" alt="" />
    <a
      v-for="(place, i) in places"
      :key="i"
      :href="place.href"
      :aria-current="place.pages.includes(route[0] ?? '') ? 'page' : undefined"
    >
      <component :is="place.icon" />{{ place.label }}
    </a>
    <span class="grow" />
    <button
      aria-keyshortcuts="M"
      :title="isMuted ? 'Turn the sound on (M)' : 'Mute (M)'"
      @click="isMuted = !isMuted"
    >
      <component :is="isMuted ? VolumeX : Volume2" />{{ isMuted ? 'Muted' : 'Sound on' }}
    </button>
    <button
      :aria-label="isDark ? 'Dark theme' : 'Light theme'"
      title="Switch the theme"
      @click="isDark = !isDark"
    >
      <component :is="isDark ? Moon : Sun" />{{ isDark ? 'Dark' : 'Light' }}
    </button>
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 0.25rem;
  width: 4.75rem;
  padding: 0.5rem 0.375rem;
  overflow: hidden auto;
  border-right: 1px solid var(--line);
  background: var(--panel);
}
img {
  align-self: center;
  width: 2.5rem;
  height: 2.5rem;
  margin-bottom: 0.25rem;
}
a,
button {
  display: grid;
  justify-items: center;
  gap: 0.2rem;
  padding-block: 0.55rem 0.4rem;
  border-radius: var(--radius);
  color: var(--muted);
  font-size: 0.72rem;
  font-weight: 560;
  text-decoration: none;
  outline-offset: -2px;
}
svg {
  font-size: 1.1rem;
}
:is(a, button):hover {
  background: var(--raised);
  color: var(--text);
}
a[aria-current] {
  background: var(--accent-wash);
  color: var(--accent);
  font-weight: 680;
}
@media (width < 40rem) {
  nav {
    flex-direction: row;
    gap: 0;
    width: auto;
    padding: 0.25rem;
    border-top: 1px solid var(--line);
    border-right: 0;
  }
  img,
  span {
    display: none;
  }
  a,
  button {
    flex: 1 1 auto;
    font-size: 0.66rem;
    white-space: nowrap;
  }
}
</style>
