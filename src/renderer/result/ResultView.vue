<script setup lang="ts">
import { Download, RotateCcw, Ruler } from '@lucide/vue'
import { computed, ref } from 'vue'
import type { Calibration } from '../../shared/calibration/result.ts'
import { mainCause } from '../../shared/explain/mainCause.ts'
import { sigmasShown } from '../../shared/explain/uncertainty.ts'
import type { Session } from '../../shared/session.ts'
import CallOut from '../components/CallOut.vue'
import FindingList from '../components/FindingList.vue'
import { apartFromMotion } from '../display/findings.ts'
import NextUnitButton from '../fleet/NextUnitButton.vue'
import ToleranceBars from '../instruments/ToleranceBars.vue'
import { storedRig } from '../state/rigs.ts'
import { beginSetup } from '../state/setup.ts'
import AcceptancePanel from './AcceptancePanel.vue'
import BudgetPanel from './BudgetPanel.vue'
import DifferencesPanel from './DifferencesPanel.vue'
import ExportDialog from './ExportDialog.vue'
import FitPlots from './FitPlots.vue'
import FlawsPanel from './FlawsPanel.vue'
import MeasureDialog from './MeasureDialog.vue'
import MountValues from './MountValues.vue'
import OpinionPanel from './OpinionPanel.vue'
import PartsPanel from './PartsPanel.vue'
import VehiclePanel from './VehiclePanel.vue'
import VerdictBanner from './VerdictBanner.vue'

const { session, calibration } = defineProps<{ session: Session; calibration: Calibration }>()
const result = computed(() => calibration.result)
const dialog = ref<'export' | 'measure'>()
const isUsable = computed(() => result.value.verdict === 'pass')
const isUndecided = computed(() => session.outcome === 'undetermined')
// A verify run that has its answer need not be a whole calibration, so it is not told to move more.
const findings = computed(() =>
  session.outcome && !isUndecided.value ? apartFromMotion(result.value.findings) : result.value.findings,
)
const cause = computed(() => findings.value.find((finding) => finding === mainCause(result.value)))
const others = computed(() => findings.value.filter((finding) => finding !== cause.value))

async function again(): Promise<void> {
  const choices = { rig: await storedRig(session.rig.id), sourceKind: session.origin.kind }
  await (isUndecided.value ? beginSetup({ ...choices, mode: 'verify' }) : beginSetup(choices, 'source'))
}
</script>

<template>
  <VerdictBanner :session :result :cause="cause?.message">
    <button
      v-if="result.verdict === 'incomplete' && !session.verification"
      class="button big"
      @click="dialog = 'measure'"
    >
      <Ruler />Add measurements…
    </button>
    <button
      v-if="session.outcome ? session.outcome !== 'holds' : !isUsable || session.acceptance?.within === false"
      class="button big"
      @click="again"
    >
      <RotateCcw />{{ isUndecided ? 'Verify again' : 'Calibrate again' }}
    </button>
    <button
      class="button big"
      :class="{ primary: isUsable && !session.verification }"
      @click="dialog = 'export'"
    >
      <Download />{{ isUsable ? 'Export…' : 'Export anyway…' }}
    </button>
    <NextUnitButton v-if="!session.verification" class="big" :rig-id="session.rig.id" :session />
  </VerdictBanner>
  <AcceptancePanel
    v-if="session.acceptance && session.acceptance.outcome !== 'no-limits'"
    :acceptance="session.acceptance"
  />
  <VehiclePanel :result />
  <FindingList :findings="others.filter(({ severity }) => severity !== 'info')" />
  <CallOut
    v-if="session.fromPrevious?.comparison.outcome === 'moved' && !session.verification"
    severity="warning"
  >
    This differs from the rig's last result by more than their uncertainty allows. If the mount was not
    changed on purpose, check its fastening.
  </CallOut>
  <DifferencesPanel v-if="session.verification" :session :result />
  <div class="summary">
    <MountValues :result />
    <section class="panel stack bars-panel">
      <h2 class="caption">
        Uncertainty <span class="symbol">(±{{ sigmasShown(result, result.tolerances) }}σ)</span> against
        tolerance
      </h2>
      <ToleranceBars
        class="grow"
        :estimate="result"
        :verdict="result.verdict"
        :tolerances="result.tolerances"
      />
    </section>
  </div>
  <DifferencesPanel v-if="!session.verification" :session :result />
  <FindingList :findings="others.filter(({ severity }) => severity === 'info')" label="Notes" />
  <PartsPanel :calibration />
  <FitPlots :calibration />
  <div v-if="result.budget" class="summary">
    <BudgetPanel :result />
    <OpinionPanel :result />
  </div>
  <FlawsPanel :result />
  <ExportDialog v-if="dialog === 'export'" :session @close="dialog = undefined" />
  <MeasureDialog v-if="dialog === 'measure'" :session @close="dialog = undefined" />
</template>

<style scoped>
.summary {
  display: grid;
  grid-template-columns: minmax(0, 2fr) minmax(20rem, 1fr);
  gap: var(--gap);
}
.bars-panel {
  gap: 0.25rem;
}
.symbol {
  text-transform: none;
}
@media (width < 64rem) {
  .summary {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
