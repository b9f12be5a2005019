/* Saving, restoring and serializing the state of an instance. */

#if FMI_VERSION > 1

/* The serialized form too: all our platforms are little-endian, with IEEE doubles. */
typedef struct {
    char guid[40];
    Memory memory;
    uint64_t checksum;
} Snapshot;

/* FNV-1a over everything before the checksum. */
static inline uint64_t checksum(const Snapshot *snapshot) {
    const unsigned char *bytes = (const unsigned char *)snapshot;
    uint64_t hash = UINT64_C(14695981039346656037);
    for (size_t i = 0; i < sizeof *snapshot - sizeof snapshot->checksum; i++) {
        hash = (hash ^ bytes[i]) * UINT64_C(1099511628211);
    }
    return hash;
}

static inline Status expect_snapshot(const Instance *m, const char *call, const Snapshot *s) {
    const bool is_intact = m && s && memcmp(s->guid, MODEL_GUID, sizeof MODEL_GUID) == 0 &&
                           s->checksum == checksum(s) && s->memory.mode >= INSTANTIATED &&
                           s->memory.mode <= TERMINATED &&
                           s->memory.is_co_simulation == m->memory.is_co_simulation;
    return is_intact ? STATUS_OK : refuse(m, call, "the state is damaged, or belongs to another FMU");
}

static inline Status store(const Instance *m, const char *call, const Snapshot *s, void **slot) {
    if (!*slot && !(*slot = malloc(sizeof *s))) return refuse(m, call, "out of memory");
    memcpy(*slot, s, sizeof *s);
    return STATUS_OK;
}

static inline Status get_state(const Instance *m, const char *call, void **slot) {
    if (expect_arrays(m, call, slot, slot, 1)) return STATUS_ERROR;
    Snapshot snapshot = {MODEL_GUID, m->memory, 0};
    snapshot.checksum = checksum(&snapshot);
    return store(m, call, &snapshot, slot);
}

static inline Status set_state(Instance *m, const char *call, const Snapshot *snapshot) {
    if (expect_snapshot(m, call, snapshot)) return STATUS_ERROR;
    m->memory = snapshot->memory;
    forget_stages(m, ALL_STAGES);
    return STATUS_OK;
}

static inline Status free_state(const Instance *m, void **slot) {
    if (!m) return STATUS_ERROR;
    if (slot) {
        free(*slot);
        *slot = NULL;
    }
    return STATUS_OK;
}

static inline Status serialized_size(const Instance *m, const char *call, size_t *size) {
    if (expect_arrays(m, call, size, size, 1)) return STATUS_ERROR;
    *size = sizeof(Snapshot);
    return STATUS_OK;
}

static inline Status serialize(const Instance *m, const char *call, const Snapshot *snapshot,
                               void *bytes, size_t size) {
    if (expect_snapshot(m, call, snapshot)) return STATUS_ERROR;
    if (!bytes || size < sizeof *snapshot) return refuse(m, call, "the buffer is too small");
    memcpy(bytes, snapshot, sizeof *snapshot);
    return STATUS_OK;
}

static inline Status deserialize(const Instance *m, const char *call, const void *bytes,
                                 size_t size, void **slot) {
    Snapshot snapshot;
    if (expect_arrays(m, call, bytes, slot, 1)) return STATUS_ERROR;
    if (size == sizeof snapshot) memcpy(&snapshot, bytes, size);
    if (expect_snapshot(m, call, size == sizeof snapshot ? &snapshot : NULL)) return STATUS_ERROR;
    *slot = NULL; /* an output only: hosts pass it uninitialized */
    return store(m, call, &snapshot, slot);
}

#endif
