/* Messages to the host. */

enum { MESSAGE_SIZE = 1024 };

static const char CATEGORIES[][20] = {"logAll", "logStatusWarning", "logStatusDiscard",
                                      "logStatusError"};
enum { KEPT_OUTPUTS = 16, ALL_CATEGORIES = 31 };

static void host_log(const Host *host, const char *name, Status status, const char *category,
                     const char *message);

/* Logs the message, and gives the status to return for it. */
RARE Status report(const Instance *m, Status status, const char *message) {
    /* OpenModelica shows no message that has the status Discard. */
    const Status shown = status == STATUS_DISCARD ? STATUS_WARNING : status;
    if (m->logged & BIT(status)) host_log(&m->host, m->name, shown, CATEGORIES[status], message);
    return status == STATUS_WARNING ? STATUS_OK : status;
}

/* A host that follows this category knows whether the outputs belong to its inputs. */
RARE void report_kept_outputs(Instance *m, bool are_kept, const char *message) {
    const Status status = are_kept ? STATUS_WARNING : STATUS_OK;
    const bool is_logged = m->logged & (BIT(STATUS_WARNING) | KEPT_OUTPUTS);
    if (is_logged && are_kept != m->memory.warned_of_kept_outputs) {
        host_log(&m->host, m->name, status, KEPT_CATEGORY, message);
    }
    m->memory.warned_of_kept_outputs = are_kept;
}

RARE Status refuse(const Instance *m, const char *call, const char *reason) {
    char message[MESSAGE_SIZE];
    if (!m) return STATUS_ERROR;
    snprintf(message, sizeof message, "%s: %s.", call, reason);
    return report(m, STATUS_ERROR, message);
}

static inline Status expect_arrays(const Instance *m, const char *call, const void *references,
                                   const void *values, size_t count) {
    return m && (count == 0 || (references && values)) ? STATUS_OK
                                                       : refuse(m, call, "an array is NULL");
}

/* Until a host calls this, all is logged: most hosts instantiate with logging off, and their users
 * would see a run fail with no cause. From then on, only what the host has asked for is. */
static inline Status set_logging(Instance *m, const char *call, bool on, size_t count,
                                 const char *const names[]) {
    if (expect_arrays(m, call, names, names, count)) return STATUS_ERROR;
    unsigned categories = count == 0 ? ALL_CATEGORIES : 0;
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; names[i] && k <= STATUS_ERROR; k++) {
            if (strcmp(names[i], CATEGORIES[k]) == 0) categories |= k ? BIT(k) : ALL_CATEGORIES;
        }
        if (names[i] && strcmp(names[i], KEPT_CATEGORY) == 0) categories |= KEPT_OUTPUTS;
    }
    m->logged = m->asked_for = on ? m->asked_for | categories : m->asked_for & ~categories;
    return STATUS_OK;
}

typedef struct {
    char text[MESSAGE_SIZE];
    size_t length;
} Message;

RARE void append(Message *message, const char *text) {
    while (*text && message->length + 1 < MESSAGE_SIZE) message->text[message->length++] = *text++;
    message->text[message->length] = '\0';
}

/* Appends a text with its two numbers filled in. */
RARE void append_filled(Message *message, const char *text, double value, double limit) {
    for (const char *c = text; *c; c++) {
        char piece[32] = {*c};
        if (*c == LIMIT_MARK) snprintf(piece, sizeof piece, LIMIT_FORMAT, limit);
        if (*c == VALUE_MARK) snprintf(piece, sizeof piece, VALUE_FORMAT, value);
        /* C libraries disagree on how to spell NaN. */
        append(message, *c == VALUE_MARK && value != value ? "nan" : piece);
    }
}

RARE Status refuse_with(const Instance *m, const char *call, const char *reason, double value,
                        double limit) {
    Message message = {"", 0};
    append(&message, call);
    append(&message, ": ");
    append_filled(&message, reason, value, limit);
    return report(m, STATUS_ERROR, message.text);
}
