/* What must hold for the result of any body reader, whatever it was given.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef SIPSOS_FUZZ_READER_CHECKS_H
#define SIPSOS_FUZZ_READER_CHECKS_H

#include "body/source.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The simple allocator takes every block from malloc(), where the sanitizer watches it. */
static inline wmem_allocator_t *
new_pool(void)
{
    return wmem_allocator_new(WMEM_ALLOCATOR_SIMPLE);
}

static inline void
check_range(sos_range_t at, size_t size)
{
    g_assert_cmpuint((uint64_t)at.offset + at.length, <=, size);
}

static inline void
check_text(sos_text_t text, size_t size)
{
    check_range(text.at, size);
    g_assert_true(!text.text || g_utf8_validate(text.text, -1, NULL));
    g_assert_true(!text.text || !strpbrk(text.text, "\r\n\x01\x02"));
}

static inline void
check_faults(const sos_fault_t *fault, size_t size)
{
    for (; fault; fault = fault->next) {
        check_range(fault->at, size);
        g_assert_true(g_utf8_validate(fault->wording, -1, NULL));
        g_assert_null(strpbrk(fault->wording, "\r\n"));
    }
}

#endif
