import { reactive, watch, type Ref } from 'vue'

/** In CSS pixels; zero until the element has been laid out. */
export function useSize(element: Readonly<Ref<Element | null>>): { width: number; height: number } {
  const size = reactive({ width: 0, height: 0 })
  watch(element, (now, _, onCleanup) => {
    if (!now) return
    const observer = new ResizeObserver(() =>
      Object.assign(size, { width: now.clientWidth, height: now.clientHeight }),
    )
    observer.observe(now)
    onCleanup(() => observer.disconnect())
  })
  return size
}
