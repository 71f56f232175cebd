/* The words and tables of a report. */
#ifndef PUMICE_OUTPUT_SUMMARY_H
#define PUMICE_OUTPUT_SUMMARY_H

#include "driver/history.h"
#include "output/sink.h"

/* The verdict, the notes and the energies. */
void summarise_result(struct sink *sink, const struct history *history);

/* The problem's keys and its atoms. */
void summarise_input(struct sink *sink, const struct history *history);

#endif
