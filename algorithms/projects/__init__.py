"""Student-project allocation with lecturers' preferences over students (SPA-S)."""

from algorithms.projects.stable import student_optimal, supervisor_optimal

__all__ = ["student_optimal", "supervisor_optimal"]
