/* Remarks for the user on how a problem was taken. */
#ifndef PUMICE_BASE_NOTES_H
#define PUMICE_BASE_NOTES_H

enum { MAX_NOTES = 12, NOTE_SIZE = 512 };

struct notes {
    int count;
    char text[MAX_NOTES][NOTE_SIZE];
};

/* Drops one that is there already, or for which there is no room. */
void notes_add(struct notes *notes, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
