/* What MinGW's runtime would add to a DLL. Building that runtime takes minutes; this is all we
 * need of it, since the rest is in Windows' own ucrtbase.dll. */

#include <stdarg.h>
#include <stddef.h>

int __stdio_common_vsprintf(unsigned long long options, char *buffer, size_t size,
                            const char *format, void *locale, va_list arguments);
double _hypot(double x, double y);

int _fltused;

double hypot(double x, double y) { return _hypot(x, y); }

int DllMain(void *module, unsigned long reason, void *reserved) {
    (void)module, (void)reason, (void)reserved;
    return 1;
}

int snprintf(char *buffer, size_t size, const char *format, ...) {
    enum { STANDARD_SNPRINTF_BEHAVIOR = 2 };
    va_list arguments;
    va_start(arguments, format);
    const int length =
        __stdio_common_vsprintf(STANDARD_SNPRINTF_BEHAVIOR, buffer, size, format, NULL, arguments);
    va_end(arguments);
    return length;
}

/* Windows grows a stack one page at a time. Before it takes a frame of %rax bytes, a function
 * calls this to touch each page in turn. All registers must survive. */
__asm__(".text\n"
        ".globl ___chkstk_ms\n"
        "___chkstk_ms:\n"
        "    push %rcx\n"
        "    xor %ecx, %ecx\n"
        "1:  sub $4096, %rcx\n"
        "    testb $0, 16(%rsp, %rcx)\n"
        "    push %rax\n"
        "    add %rcx, %rax\n"
        "    pop %rax\n"
        "    jg 1b\n"
        "    pop %rcx\n"
        "    ret\n");
