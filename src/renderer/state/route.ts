import { computed, ref } from 'vue'

const hash = ref(location.hash)
addEventListener('hashchange', () => (hash.value = location.hash))

/** The parts of the address after `#/`, such as `['sessions', '12']`. */
export const route = computed(() => hash.value.split('/').slice(1))

export function go(address: `#/${string}`, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', address)
  hash.value = address
}
