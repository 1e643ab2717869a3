/* Which columns of a table are its coordinates. */
#ifndef BG_COMMAND_INPUT_COORDINATES_H
#define BG_COMMAND_INPUT_COORDINATES_H

#include "programs/command/shared/input/named_columns.h"
#include "programs/command/shared/request/request.h"

/* What the names of the first two axes say. */
typedef enum map_facing { NO_MAP, EAST_THEN_NORTH, NORTH_THEN_EAST } map_facing;

typedef struct coordinates {
    uint32_t dimensions;
    field axes[BG_MAX_DIMENSIONS];
    bool geographic; /* named as longitude and latitude */
    map_facing facing;
} coordinates;

/* Takes the `named` columns, a whole vector giving all its components. With none named, it takes
 * those that the format sets apart, or goes by the usual names; `on_sphere` puts longitude and
 * latitude first, and asks for exactly two. */
bg_status coordinates_find(const table *from, const word_list *named, bool on_sphere,
                           coordinates *out, bg_error *error);

#endif
