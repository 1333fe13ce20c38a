<script setup lang="ts">
import { onMounted, useTemplateRef, watchEffect } from 'vue'

/** A page that `fills` the window does not scroll unless the window is narrow; a `narrow` one is for reading or filling in. */
const { title } = defineProps<{ title: string; layout?: 'fills' | 'narrow' }>()
const heading = useTemplateRef<HTMLElement>('heading')
const body = useTemplateRef<HTMLElement>('body')

watchEffect(() => (document.title = [...new Set([title, 'Boresight'])].join(' · ')))
// A keyboard or a screen reader starts each page at its top, or at the one thing that it asks for.
onMounted(() => (body.value?.querySelector<HTMLElement>('[data-first]') ?? heading.value)?.focus())
</script>

<template>
  <div ref="body" class="frame" :class="layout">
    <header class="row">
      <div class="row name">
        <slot name="before" />
        <h1 ref="heading" class="truncate" tabindex="-1" :title>{{ title }}</h1>
        <slot name="marks" />
      </div>
      <slot name="middle" />
      <div class="row tools"><slot name="tools" /></div>
    </header>
    <div class="scroller" tabindex="0" role="region" :aria-label="title">
      <div class="content stack"><slot /></div>
    </div>
    <footer v-if="$slots.footer">
      <div class="content row"><slot name="footer" /></div>
    </footer>
  </div>
</template>

<style scoped>
.frame {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
}
header {
  flex: none;
  gap: 0.25rem 1rem;
  min-height: 3.5rem;
  padding: 0.25rem var(--gutter);
}
.name {
  flex: 1;
}
.tools {
  flex: 1 0 0;
  justify-content: flex-end;
  min-width: max-content;
}
.scroller {
  position: relative;
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
  overflow: auto;
  outline-offset: -2px;
}
.content {
  width: 100%;
  margin-inline: auto;
  padding-inline: var(--gutter);
}
.scroller > .content {
  flex: 1 0 auto;
  padding-bottom: 1rem;
}
.narrow .content {
  max-width: 66rem;
}
footer {
  padding-block: 0.625rem;
  border-top: 1px solid var(--line);
  background: var(--panel);
}
@media (width < 64rem) {
  header {
    flex-wrap: wrap;
  }
  .name {
    flex-basis: 14rem;
  }
}
@media (width < 40rem) {
  header {
    column-gap: 0.5rem;
    padding-block: 0.5rem;
  }
  .name {
    flex-basis: 100%;
  }
  .tools {
    flex: 1 1 auto;
    flex-wrap: wrap;
    gap: 0.25rem;
    min-width: 0;
  }
  .tools:empty {
    display: none;
  }
  .tools :deep(.quiet:not(.icon)) {
    padding-inline: 0.5rem;
  }
  footer .row {
    flex-wrap: wrap;
    justify-content: space-between;
  }
}
</style>
