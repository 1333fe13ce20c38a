import { shallowRef } from 'vue'
import { messageOf, UserError } from '../../shared/UserError.ts'

const NOTICE_MS = 5000
const MAX_NOTICES = 3

export interface Notice {
  text: string
  tone: 'good' | 'bad'
}
export const notices = shallowRef<Notice[]>([])

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice)
}

/** Good news goes by itself; bad news stays until it is dismissed. */
export function notify(text: string, tone: Notice['tone'] = 'good'): void {
  const notice = { text, tone }
  notices.value = [...notices.value.filter((other) => other.text !== text), notice].slice(-MAX_NOTICES)
  if (tone === 'good') setTimeout(() => dismiss(notice), NOTICE_MS)
}

export const wasCancelled = (error: unknown): boolean => error instanceof Error && error.name === 'AbortError'

export function explain(error: unknown): string {
  if (error instanceof UserError) return error.message
  console.error(error)
  return `Something went wrong inside Boresight: ${messageOf(error)}`
}

export function reportError(error: unknown): void {
  if (!wasCancelled(error)) notify(explain(error), 'bad')
}

/** A question to the user that code can await. A dialog shows `pending` and calls its `answer`. */
export function createPrompt<Question, Answer>(unanswered: Answer) {
  const pending = shallowRef<{ question: Question; answer: (answer: Answer) => void }>()
  const ask = (question: Question) =>
    new Promise<Answer>((resolve) => {
      pending.value?.answer(unanswered)
      pending.value = {
        question,
        answer(answer) {
          pending.value = undefined
          resolve(answer)
        },
      }
    })
  return { pending, ask }
}

export const { pending: confirmation, ask: confirm } = createPrompt<
  { title: string; text: string; action: string },
  boolean
>(false)
