"""What people send in: registrations, documents, rankings, scores, grades and answers to offers."""
