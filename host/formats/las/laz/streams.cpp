#include "formats/las/laz/streams.h"

#include <algorithm>
#include <istream>
#include <new>

#include <laszip_api.h>

namespace {

class memory_buffer : public std::streambuf {
  public:
    void show(laz_input input) {
        file = input;
        move_to(0);
    }

    size_t place() const {
        return piece_start + static_cast<size_t>(gptr() - eback());
    }

  protected:
    int_type underflow() override {
        move_to(place());
        return gptr() < egptr() ? traits_type::to_int_type(*gptr()) : traits_type::eof();
    }

    pos_type seekpos(pos_type wanted, std::ios::openmode) override {
        if (wanted < 0 || static_cast<size_t>(wanted) > size())
            return -1;
        move_to(static_cast<size_t>(wanted));
        return wanted;
    }

    pos_type seekoff(off_type offset, std::ios::seekdir from, std::ios::openmode mode) override {
        if (from != std::ios::beg)
            offset += static_cast<off_type>(from == std::ios::cur ? place() : size());
        return seekpos(offset, mode);
    }

  private:
    laz_input file{};
    size_t piece_start = 0;

    size_t size() const {
        return file.head_size + file.body_size;
    }

    void move_to(size_t wanted) {
        bool is_in_head = wanted < file.head_size;
        char *begin = reinterpret_cast<char *>(
            const_cast<unsigned char *>(is_in_head ? file.head : file.body));
        piece_start = is_in_head ? 0 : file.head_size;
        setg(begin, begin + (wanted - piece_start),
             begin + (is_in_head ? file.head_size : file.body_size));
    }
};

class growing_buffer : public std::streambuf {
  public:
    laz_output file{};

  protected:
    std::streamsize xsputn(const char *bytes, std::streamsize count) override {
        size_t end = place + static_cast<size_t>(count);
        if (end > capacity && (file.bytes || !capacity)) {
            capacity = 2 * end;
            file.bytes =
                static_cast<char *>(file.resize(file.owner, file.bytes, file.size, capacity));
        }
        file.lacks_memory = !file.bytes;
        if (!file.bytes)
            return 0;
        std::copy_n(bytes, count, file.bytes + place);
        place = end;
        file.size = std::max(file.size, end);
        return count;
    }

    int_type overflow(int_type letter) override {
        char byte = traits_type::to_char_type(letter);
        return xsputn(&byte, 1) ? letter : traits_type::eof();
    }

    pos_type seekpos(pos_type wanted, std::ios::openmode) override {
        place = static_cast<size_t>(wanted);
        return wanted;
    }

    pos_type seekoff(off_type offset, std::ios::seekdir from, std::ios::openmode mode) override {
        if (from != std::ios::beg)
            offset += static_cast<off_type>(from == std::ios::cur ? place : file.size);
        return seekpos(offset, mode);
    }

  private:
    size_t place = 0, capacity = 0;
};

} // namespace

struct laz_stream {
    memory_buffer file;
    std::istream input{&file};
    growing_buffer written;
    std::ostream output{&written};
};

bool laz_stream_read(void *codec, laz_input input, laz_stream **out) {
    laszip_BOOL is_compressed = 0;
    *out = new (std::nothrow) laz_stream;
    if (!*out)
        return false;
    (*out)->file.show(input);
    return laszip_open_reader_stream(codec, (*out)->input, &is_compressed) == 0 && is_compressed;
}

bool laz_stream_write(void *codec, laz_output output, laz_stream **out) {
    const laszip_BOOL compressed = 1, without_header = 1;
    *out = new (std::nothrow) laz_stream;
    if (!*out)
        return false;
    (*out)->written.file = output;
    return laszip_open_writer_stream(codec, (*out)->output, compressed, without_header) == 0;
}

bool laz_describe(void *codec, unsigned char **bytes, unsigned *size) {
    return laszip_create_laszip_vlr(codec, bytes, size) == 0;
}

size_t laz_stream_place(const laz_stream *self) {
    return self->file.place();
}

laz_output laz_stream_written(const laz_stream *self) {
    return self->written.file;
}

void laz_stream_close(laz_stream *self) {
    delete self;
}
