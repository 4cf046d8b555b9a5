#include "base/format.h"

#include <locale.h>
#include <stdio.h>

size_t qo_vformat(char *buffer, size_t size, const char *format, va_list arguments) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    const locale_t previous = uselocale(plain);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): every caller starts the list
    const int length = vsnprintf(buffer, size, format, arguments);
    uselocale(previous);
    if (plain)
        freelocale(plain);
    return length < 0 ? 0 : (size_t)length;
}

size_t qo_format(char *buffer, size_t size, const char *format, ...) {
    size_t length = 0;
    QO_WITH_ARGUMENTS(format, length = qo_vformat(buffer, size, format, arguments));
    return length;
}
