<script lang="ts">
// Only for programs that import this path.
export { default } from '../components/MountFields.vue'
</script>
