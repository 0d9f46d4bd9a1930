#include <tarry/problems/storage/parsing.hpp>

#include <stdexcept>
#include <utility>
#include <vector>

namespace tarry::storage {
namespace {

using Json = nlohmann::ordered_json;

/// Takes the events of nlohmann's SAX parser. The library's own builder searches an ordered object for each
/// key that it adds, which is quadratic in the number of variables. This one appends.
class AppendingBuilder {
public:
    Json take() { return std::move(open_.front().values.front()); }

    bool null() { return add(nullptr); }
    bool boolean(bool value) { return add(value); }
    bool number_integer(Json::number_integer_t value) { return add(value); }
    bool number_unsigned(Json::number_unsigned_t value) { return add(value); }
    bool number_float(double value, const std::string& /*text*/) { return add(value); }
    bool string(const std::string& value) { return add(value); }
    static bool binary(const Json::binary_t& /*value*/) { return false; }

    bool key(const std::string& name) {
        open_.back().keys.push_back(name);
        return true;
    }

    bool start_array(std::size_t /*size*/) { return open(); }
    bool start_object(std::size_t /*size*/) { return open(); }
    bool end_array() { return add(close().values); }

    bool end_object() {
        Container members = close();
        Json::object_t object;
        object.reserve(members.keys.size());
        for (std::size_t i = 0; i < members.keys.size(); ++i)
            object.emplace_back(std::move(members.keys[i]), std::move(members.values[i]));
        return add(std::move(object));
    }

    template <class Error>
    static bool parse_error(std::size_t /*place*/, const std::string& /*token*/, const Error& error) {
        throw error;
    }

private:
    struct Container {
        std::vector<std::string> keys;
        Json::array_t values;
    };

    bool add(Json value) {
        open_.back().values.push_back(std::move(value));
        return true;
    }

    bool open() {
        // Copying a JSON value recurses, so a damaged file must not nest without bound.
        constexpr std::size_t max_depth = 64;
        if (open_.size() > max_depth) throw std::invalid_argument("its brackets are nested too deeply");
        open_.emplace_back();
        return true;
    }

    Container close() {
        Container closed = std::move(open_.back());
        open_.pop_back();
        return closed;
    }

    /// The first holds the whole document.
    std::vector<Container> open_ = std::vector<Container>(1);
};

}  // namespace

Json parse_json(const std::string& text) {
    AppendingBuilder builder;
    Json::sax_parse(text, &builder);
    return builder.take();
}

}  // namespace tarry::storage
