<script lang="ts">
// Only for programs that import this path.
import MountFields from '../components/MountFields.vue'

export default MountFields
</script>
