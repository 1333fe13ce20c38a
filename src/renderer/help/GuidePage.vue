<script setup lang="ts">
import guide from '../../../docs/field-guide.md?raw'
import PageFrame from '../components/PageFrame.vue'
import { appInfo } from '../state/connection.ts'
import { parseGuide } from './guideText.ts'
import MarkedText from './MarkedText.vue'

const blocks = parseGuide(guide)
</script>

<template>
  <PageFrame title="Field guide" layout="narrow">
    <article class="panel stack">
      <template v-for="(block, i) in blocks" :key="i">
        <h2 v-if="block.kind === 'heading'">{{ block.text }}</h2>
        <p v-else-if="block.kind === 'paragraph'"><MarkedText :text="block.text" /></p>
        <table v-else-if="block.kind === 'table'">
          <thead>
            <tr>
              <th v-for="text in block.head" :key="text" scope="col">{{ text }}</th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(row, j) in block.rows" :key="j">
              <td v-for="text in row" :key="text"><MarkedText :text /></td>
            </tr>
          </tbody>
        </table>
        <component :is="block.kind" v-else-if="'items' in block">
          <li v-for="text in block.items" :key="text"><MarkedText :text /></li>
        </component>
      </template>
    </article>
    <p class="hint anywhere">Boresight {{ appInfo?.version }}. Sessions are stored in {{ appInfo?.home }}.</p>
  </PageFrame>
</template>

<style scoped>
article.panel {
  padding: 1.5rem 2rem 2rem;
}
h2 {
  margin-top: 0.75rem;
  font-size: var(--large);
}
ol,
ul {
  padding-left: 1.25rem;
}
li + li {
  margin-top: 0.25rem;
}
td {
  vertical-align: top;
}
td:first-child {
  width: 28%;
}
</style>
