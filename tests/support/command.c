#include "support/command.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

struct child spawn(const char *arguments, const char *out)
{
    struct child child = {0, temporary_file("", 0), temporary_file("", 0)};
    char *argv[32] = {text("pumice")}, *state = NULL;
    for (int k = 1;
         (argv[k] = strtok_r(k == 1 ? text("%s", arguments) : NULL, " ", &state)) != NULL;)
        k++;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out != NULL ? out : child.out,
                                     O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, child.err, O_WRONLY, 0);
    CHECK(chdir(SOURCE_DIR "/docs/examples") == 0);
    const char *path = getenv("FAULTY") != NULL ? FAULTY_PATH : COMMAND_PATH;
    CHECK(posix_spawn(&child.id, path, &actions, NULL, argv, environ) == 0);
    posix_spawn_file_actions_destroy(&actions);
    return child;
}

struct ending await(struct child child)
{
    int status = 0;
    CHECK(waitpid(child.id, &status, 0) == child.id && WIFEXITED(status));
    return (struct ending){WEXITSTATUS(status), contents_of(child.out, NULL),
                           contents_of(child.err, NULL)};
}

const cJSON *parse(const char *json)
{
    cJSON **root = SCRATCH(cJSON *, 1);
    *root = cJSON_ParseWithOpts(json, NULL, true);
    CHECK_THAT(*root != NULL, "no JSON: %s", json);
    return *root;
}

const cJSON *field(const cJSON *object, const char *name)
{
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, name);
    CHECK_THAT(item != NULL, "no field %s", name);
    return item;
}
