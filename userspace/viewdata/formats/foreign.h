/* SPDX-License-Identifier: GPL-2.0-only */
/* Files that are not viewdata: what they seem to be, for the refusal. */
#ifndef ACIA_VIEWDATA_FORMATS_FOREIGN_H
#define ACIA_VIEWDATA_FORMATS_FOREIGN_H

#include "viewdata/formats/reader.h"

/* Each returns a phrase such as "a PNG image", or NULL. */

/* Certain enough to refuse the file before any reader tries it. */
const char *vd_foreign_signature(const struct vd_input *in);

/* Another terminal's control sequences. The attributes in a dump can look like them. */
const char *vd_foreign_terminal(const struct vd_input *in);

/* The best guess at a file that no reader has taken. */
const char *vd_foreign_content(const struct vd_input *in);

#endif
