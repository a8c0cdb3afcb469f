// What the parts of the Python module share. python/multiax/_core.pyi documents each function.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <cstdint>
#include <stdexcept>
#include <vector>

namespace multiax::bindings {

namespace py = pybind11;

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Strided = py::array_t<double, py::array::forcecast>;
using Indices = py::array_t<std::int64_t, py::array::c_style | py::array::forcecast>;
using Shape = std::vector<py::ssize_t>;

// The Python layer checks users' input; this keeps its own slips from reaching raw memory.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void bind_counting(py::module_& module);
void bind_paths(py::module_& module);
void bind_planes(py::module_& module);
void bind_scoring(py::module_& module);
void bind_search(py::module_& module);

}  // namespace multiax::bindings
