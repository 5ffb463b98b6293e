// SPDX-License-Identifier: GPL-2.0-only
#include <langinfo.h>
#include <locale.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/command.h"
#include "lib/prepare.h"
#include "viewdata/session.h"

static const char help[] =
	"Usage: acia prestel [OPTION...] DEV [RATE] [FORMAT]\n"
	"       acia prestel [OPTION...] --show FILE\n"
	"A Prestel (viewdata) terminal, at 75/1200 7E1 unless told otherwise.\n"
	"\n"
	"  --show FILE       show a saved page or an editor's link; as text if piped\n"
	"  --format NAME     FILE is raw, mode7, rows, ep1, commsoft, abztxt, tti, link\n"
	"                    or recording (default: auto, by its content)\n"
	"  --rows N          its raw frames have N rows, 22 to 25\n"
	"  --reveal          begin with concealed text revealed\n"
	"  --mosaics STYLE   sextants, blocks or ascii (default: what the terminal suits)\n"
	"  --tall-text HOW   double height as lines, or bold (default: auto)\n"
	"  --save-dir DIR    where Ctrl-S saves pages (default: here)\n"
	"  --identity TEXT   the answer to the host's ENQ (default: none)\n"
	"  --flow KIND       " FLOW_CHOICES "\n"
	"\n"
	"Keys: *123# asks for a page; Enter is #. Ctrl-R reveals, Ctrl-S saves the page,\n"
	"Ctrl-D sends CR to a modem, Ctrl-G or F1 lists the keys, Ctrl-X or Ctrl-C quits.\n";

static const struct option options[] = {
	{ "show", required_argument, NULL, 's' },
	{ "format", required_argument, NULL, 'F' },
	{ "rows", required_argument, NULL, 'R' },
	{ "tall-text", required_argument, NULL, 't' },
	{ "reveal", no_argument, NULL, 'r' },
	{ "mosaics", required_argument, NULL, 'm' },
	{ "save-dir", required_argument, NULL, 'd' },
	{ "identity", required_argument, NULL, 'i' },
	{ "flow", required_argument, NULL, 'f' },
	{ 0 }
};

static enum vd_glyphs choose_glyphs(const char *style)
{
	static const char *const styles[] = { "sextants", "blocks", "ascii", NULL };
	const char *term = getenv("TERM");
	enum vd_glyphs best = VD_GLYPHS_SEXTANTS, wanted;

	setlocale(LC_CTYPE, "");
	if (strcmp(nl_langinfo(CODESET), "UTF-8"))
		best = VD_GLYPHS_ASCII;
	else if (term && !strcmp(term, "linux"))
		best = VD_GLYPHS_BLOCKS;
	if (!style)
		return best;

	/* A style that needs Unicode overrides the locale. */
	wanted = choose("mosaic style", style, styles);
	if (best == VD_GLYPHS_ASCII && wanted != best && !setlocale(LC_CTYPE, "C.UTF-8"))
		die("--mosaics %s needs a UTF-8 locale", style);
	return wanted;
}

static const char *identity_arg(const char *text)
{
	if (strlen(text) > VD_MAX_IDENTITY)
		die_usage("--identity has more than %d characters", VD_MAX_IDENTITY);
	for (const char *c = text; *c; c++)
		if (*c < ' ' || *c > '~')
			die_usage("--identity takes only printable ASCII");
	return text;
}

/* Checked at the start, so that a bad name does not cost a page later. */
static const char *save_dir_arg(const char *dir)
{
	struct stat st;

	if (stat(dir, &st))
		die_errno("cannot save in %s", dir);
	if (!S_ISDIR(st.st_mode))
		die("cannot save in %s: it is not a directory", dir);
	return dir;
}

static void open_port(struct tty *tty, int argc, char **argv, const char *flow)
{
	const char *name = next_operand(argc, argv, "the port, or --show FILE");
	struct settings settings = { 0 };

	settings_parse(&settings, "75/1200 7E1");
	settings_operands(&settings, argc, argv);

	tty_open(tty, name);
	tty_prepare(tty, &settings, flow);
	tty_set_flag(tty, MODE_MARK_ERRORS, true);
}

static int run(int argc, char **argv)
{
	static const char *const heights[] = { "22", "23", "24", "25", NULL };
	static const char *const tall_styles[] = { "auto", "lines", "bold", NULL };
	const char *file = NULL, *style = NULL, *flow = NULL, *identity = "";
	struct vd_screen screen = { .save_dir = "." };
	struct vd_hints hints = { 0 };
	int option;
	struct tty tty;

	while ((option = next_option(argc, argv, "", options)) != -1) {
		switch (option) {
		case 's':
			file = optarg;
			break;
		case 'F':
			hints.format = choose("file format", optarg, vd_format_names);
			break;
		case 'R':
			hints.rows = VD_FEWEST_ROWS + choose("number of rows", optarg, heights);
			break;
		case 't':
			screen.tall_text = choose("way to draw tall text", optarg, tall_styles);
			break;
		case 'r':
			screen.reveal = true;
			break;
		case 'm':
			style = optarg;
			break;
		case 'd':
			screen.save_dir = save_dir_arg(optarg);
			break;
		case 'i':
			identity = identity_arg(optarg);
			break;
		case 'f':
			flow = flow_names[flow_arg(optarg)];
			break;
		}
	}
	screen.glyphs = choose_glyphs(style);

	if (file) {
		no_more_operands(argc, argv);
		vd_run_viewer(&screen, file, &hints);
	} else if (hints.format || hints.rows) {
		die_usage("--format and --rows describe the file of --show");
	} else {
		open_port(&tty, argc, argv, flow);
		vd_run_terminal(&screen, &tty, identity);
		tty_close(&tty);
	}
	return EXIT_SUCCESS;
}

const struct command cmd_prestel = {
	.name = "prestel",
	.summary = "a Prestel (viewdata) terminal, and a viewer of saved pages",
	.help = help,
	.run = run,
};
