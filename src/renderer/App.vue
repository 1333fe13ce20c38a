<script setup lang="ts">
import { computed, type Component } from 'vue'
import CallOut from './components/CallOut.vue'
import FleetPage from './fleet/FleetPage.vue'
import GuidePage from './help/GuidePage.vue'
import RigsPage from './rigs/RigsPage.vue'
import RunPage from './run/RunPage.vue'
import { useRunAlerts } from './run/useRunAlerts.ts'
import ComparePage from './sessions/ComparePage.vue'
import SessionPage from './sessions/SessionPage.vue'
import SessionsPage from './sessions/SessionsPage.vue'
import SetupPage from './setup/SetupPage.vue'
import DropTarget from './shell/DropTarget.vue'
import HomePage from './shell/HomePage.vue'
import NavigationRail from './shell/NavigationRail.vue'
import PromptLayer from './shell/PromptLayer.vue'
import { useCommands } from './shell/useCommands.ts'
import { appInfo, refreshAppInfo } from './state/connection.ts'
import { route } from './state/route.ts'

const PAGES = new Map<string, Component>([
  ['new', SetupPage],
  ['run', RunPage],
  ['sessions', SessionsPage],
  ['compare', ComparePage],
  ['rigs', RigsPage],
  ['fleet', FleetPage],
  ['guide', GuidePage],
])

const page = computed(() => {
  const [name = '', id] = route.value
  return name === 'sessions' && id ? SessionPage : (PAGES.get(name) ?? HomePage)
})
/** A page about particular sessions starts afresh with other ones. */
const key = computed(() =>
  page.value === SessionPage || page.value === ComparePage ? route.value.join() : '',
)

useCommands()
useRunAlerts()
</script>

<template>
  <DropTarget class="app">
    <NavigationRail />
    <main class="grow">
      <CallOut v-if="appInfo?.storageProblem" class="storage" severity="error" role="alert">
        {{ appInfo.storageProblem }}
        <template #action><button class="button" @click="refreshAppInfo">Try again</button></template>
      </CallOut>
      <component :is="page" v-if="appInfo" :key />
    </main>
    <PromptLayer />
  </DropTarget>
</template>

<style scoped>
.app {
  display: flex;
  height: 100dvh;
}
main {
  display: flex;
  flex-direction: column;
}
.storage {
  margin: var(--gap) var(--gutter) 0;
}
@media (width < 40rem) {
  .app {
    flex-direction: column-reverse;
  }
  main {
    min-height: 0;
  }
}
</style>
