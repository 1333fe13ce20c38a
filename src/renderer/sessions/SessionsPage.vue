<script setup lang="ts">
import { Archive, FileInput, GitCompareArrows, SearchX, Trash2 } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { counted } from '../../shared/figures.ts'
import EmptyState from '../components/EmptyState.vue'
import PageFrame from '../components/PageFrame.vue'
import TaskStatus from '../components/TaskStatus.vue'
import { useStored } from '../composables/useQuery.ts'
import { COMMANDS } from '../state/commands.ts'
import { go } from '../state/route.ts'
import { deleteSessions } from './actions.ts'
import SessionTable from './SessionTable.vue'

const PAGE = 100

const search = ref('')
const offset = ref(0)
const selected = ref<number[]>([])
const { data, task } = useStored(
  'session.list',
  () => ({ search: search.value, offset: offset.value, limit: PAGE }),
  120,
)

watch(search, () => (offset.value = 0))
watch(data, (now) => {
  if (now && now.total <= offset.value) offset.value = 0
})
/** Oldest first; only what is in view can be acted on. */
const ticked = computed(
  () => data.value?.sessions.filter(({ id }) => selected.value.includes(id)).reverse() ?? [],
)
const canCompare = computed(() => ticked.value.length === 2 && ticked.value.every(({ verdict }) => verdict))
const compare = () => go(`#/compare/${ticked.value.map(({ id }) => id).join('/')}`)
</script>

<template>
  <PageFrame title="Sessions">
    <template #tools>
      <button class="button" @click="COMMANDS['import-session']"><FileInput />Import…</button>
    </template>
    <TaskStatus :task />
    <EmptyState
      v-if="data?.total === 0 && !search && !task.busy"
      :icon="Archive"
      title="No sessions yet"
      text="Every run is kept here with its samples, so that you can reopen, compare and re-run it."
    >
      <button class="button primary" @click="COMMANDS.practice">Try the practice rig</button>
    </EmptyState>
    <template v-else-if="data">
      <div class="row wrap">
        <input
          v-model="search"
          type="search"
          aria-label="Search sessions"
          placeholder="Search rig, operator, notes, date or result"
          maxlength="500"
        />
        <p class="grow muted" role="status">
          {{ ticked.length > 0 ? `${ticked.length} selected` : counted(data.total, 'session') }}
        </p>
        <span v-if="!canCompare" class="hint">Tick two results to compare them</span>
        <button class="button" :disabled="!canCompare" @click="compare"><GitCompareArrows />Compare</button>
        <button
          class="button"
          :disabled="ticked.length === 0"
          @click="deleteSessions(ticked.map(({ id }) => id))"
        >
          <Trash2 />Delete…
        </button>
      </div>
      <div v-if="data.total > 0" class="panel list">
        <SessionTable v-model:selected="selected" :sessions="data.sessions" />
      </div>
      <EmptyState
        v-else
        :icon="SearchX"
        title="Nothing matches"
        text="A session must hold every word of the search. Try fewer words."
      />
      <div v-if="data.total > PAGE" class="row">
        <button class="button" :disabled="offset === 0" @click="offset -= PAGE">Newer</button>
        <button class="button" :disabled="offset + PAGE >= data.total" @click="offset += PAGE">Older</button>
      </div>
    </template>
  </PageFrame>
</template>

<style scoped>
.row > input[type='search'] {
  width: 24rem;
  max-width: 100%;
  margin-right: 0.5rem;
}
.list {
  padding-bottom: 0.25rem;
}
@media (width < 40rem) {
  p.grow {
    flex-basis: 100%;
  }
}
</style>
