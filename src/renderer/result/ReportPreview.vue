<script setup lang="ts">
import { computed } from 'vue'

const STYLE = /<style>(.*?)<\/style>/s

const { html } = defineProps<{ html: string }>()
// The frame inherits the page's content security policy, which refuses a <style> element but not a built sheet.
const markup = computed(() => html.replace(STYLE, ''))

function dress({ target }: Event): void {
  const inner = (target as HTMLIFrameElement).contentWindow as typeof window | null
  if (!inner) return
  const sheet = new inner.CSSStyleSheet()
  sheet.replaceSync(STYLE.exec(html)?.[1] ?? '')
  inner.document.adoptedStyleSheets = [sheet]
}
</script>

<template>
  <iframe title="Preview of the report" sandbox="allow-same-origin" :srcdoc="markup" @load="dress" />
</template>
