#include "formats/hdf5/read/types.h"

#include "formats/hdf5/read/fetch.h"

enum { MOST_COMPONENTS = 1 << 16 };

/* The way from a member out to its data set. */
typedef struct nesting {
    const char *member;
    const struct nesting *outer;
} nesting;

typedef struct description {
    const hdf5_field *data_set;
    const notices *sink;
    table *out;
    bg_error *error;
} description;

/* The functions named "..._reader" set the column's type, and return a new type in memory that
 * holds the stored one exactly; an invalid handle if there is none. */
static hid_t integer_reader(hid_t stored, column *out) {
    static const value_type types[][2] = {{VALUE_U8, VALUE_I8},
                                          {VALUE_U16, VALUE_I16},
                                          {VALUE_U32, VALUE_I32},
                                          {VALUE_U64, VALUE_I64}};
    const hid_t bit_fields[] = {H5T_NATIVE_B8, H5T_NATIVE_B16, H5T_NATIVE_B32, H5T_NATIVE_B64};
    bool is_bits = H5Tget_class(stored) == H5T_BITFIELD;
    for (size_t width = 0; width < 4; width++) {
        if (H5Tget_size(stored) > value_size(types[width][0]))
            continue;
        out->type = types[width][!is_bits && H5Tget_sign(stored) == H5T_SGN_2];
        return H5Tcopy(is_bits ? bit_fields[width] : hdf5_native_type(out->type));
    }
    return H5I_INVALID_HID;
}

hid_t hdf5_number_reader(hid_t stored, column *out) {
    H5T_class_t kind = H5Tget_class(stored);
    if (kind == H5T_INTEGER || kind == H5T_ENUM || kind == H5T_BITFIELD)
        return integer_reader(stored, out);
    if (kind != H5T_FLOAT || H5Tget_size(stored) > sizeof(double))
        return H5I_INVALID_HID;
    out->type = H5Tget_size(stored) > sizeof(float) ? VALUE_F64 : VALUE_F32;
    return H5Tcopy(hdf5_native_type(out->type));
}

static hid_t array_reader(hid_t stored, column *out) {
    hsize_t shape[H5S_MAX_RANK];
    int rank = H5Tget_array_dims2(stored, shape);
    SCOPED_HANDLE base = H5Tget_super(stored);
    SCOPED_HANDLE element = hdf5_number_reader(base, out);
    if (element < 0 || rank < 1)
        return H5I_INVALID_HID;
    size_t count = H5Tget_size(stored) / H5Tget_size(base);
    if (!count || count > MOST_COMPONENTS / out->components)
        return H5I_INVALID_HID;
    out->components *= (uint32_t)count;
    return H5Tarray_create2(element, (unsigned)rank, shape);
}

static hid_t list_reader(hid_t stored, column *out) {
    SCOPED_HANDLE base = H5Tget_super(stored);
    SCOPED_HANDLE element = hdf5_number_reader(base, out);
    out->is_list = true;
    return H5Tvlen_create(element);
}

static hid_t value_reader(hid_t stored, size_t elements, column *out) {
    if (elements > MOST_COMPONENTS)
        return H5I_INVALID_HID;
    out->components = (uint32_t)elements;
    switch (H5Tget_class(stored)) {
    case H5T_STRING:
        out->type = VALUE_TEXT;
        return elements == 1 ? H5Tcopy(stored) : H5I_INVALID_HID;
    case H5T_VLEN:
        return elements == 1 ? list_reader(stored, out) : H5I_INVALID_HID;
    case H5T_ARRAY:
        return array_reader(stored, out);
    default:
        return hdf5_number_reader(stored, out);
    }
}

/* Takes over `type`. libhdf5 matches members by name, and skips those that are not asked for. */
static hid_t enclose(hid_t type, const nesting *place) {
    for (; place && type >= 0; place = place->outer) {
        SCOPED_HANDLE inner = type;
        SCOPED_HANDLE compound = H5Tcreate(H5T_COMPOUND, H5Tget_size(inner));
        bool inserted = H5Tinsert(compound, place->member, 0, inner) >= 0;
        type = inserted ? H5Tcopy(compound) : H5I_INVALID_HID;
    }
    return type;
}

static void close_types(void *resource) {
    hdf5_field *field = resource;
    hdf5_close(&field->stored_type);
    hdf5_close(&field->memory_type);
}

/* Handles take memory, which counts with thousands of files. A plain number needs none. */
static bg_status keep_types(hdf5_field *field, hid_t stored, const column *added, table *owner,
                            bg_error *error) {
    H5T_class_t kind = H5Tget_class(stored);
    field->stored_type = H5I_INVALID_HID;
    if (field->storage == HDF5_DATA_SET && field->memory_type >= 0 &&
        (kind == H5T_INTEGER || kind == H5T_FLOAT)) {
        hdf5_close(&field->memory_type);
        field->memory_type = hdf5_native_type(added->type);
        return BG_OK;
    }
    if (kind == H5T_STRING || kind == H5T_ENUM)
        field->stored_type = H5Tcopy(stored);
    return table_adopt(owner, field, close_types, error);
}

static bg_status add_value(const description *job, hid_t stored, const char *name,
                           const nesting *place) {
    hdf5_field *field = table_allocate(job->out, 1, sizeof *field);
    if (!field)
        return BG_OUT_OF_MEMORY(job->error);
    column added = {.name = name, .fetch = hdf5_fetch, .fetch_state = field};
    *field = *job->data_set;
    field->storage = place ? HDF5_MEMBER : HDF5_DATA_SET;
    field->memory_type = enclose(value_reader(stored, field->elements, &added), place);
    TRY(keep_types(field, stored, &added, job->out, job->error));
    if (field->memory_type >= 0)
        return table_add_column(job->out, &added, job->error);
    notify(job->sink,
           "%s: %s%s%s is left out, because a row of it is not one string, one list, or up to %d "
           "numbers of at most 64 bits",
           field->file->path, field->path, place ? " member " : "", place ? name : "",
           MOST_COMPONENTS);
    return BG_OK;
}

static bg_status add_type(const description *job, hid_t stored, const char *name,
                          const nesting *place) {
    if (H5Tget_class(stored) != H5T_COMPOUND)
        return add_value(job, stored, name, place);
    bg_status status = BG_OK;
    for (int index = 0; index < H5Tget_nmembers(stored) && status == BG_OK; index++) {
        SCOPED_HANDLE type = H5Tget_member_type(stored, (unsigned)index);
        char *member = H5Tget_member_name(stored, (unsigned)index);
        const char *full = place && member ? table_print(job->out, "%s_%s", name, member) : member;
        if (full)
            status = add_type(job, type, full, &(nesting){member, place});
        else
            status = BG_OUT_OF_MEMORY(job->error);
        H5free_memory(member);
    }
    return status;
}

bg_status hdf5_add_columns(const hdf5_field *field, const char *name, hid_t type,
                           const notices *sink, table *out, bg_error *error) {
    return add_type(&(description){field, sink, out, error}, type, name, NULL);
}
