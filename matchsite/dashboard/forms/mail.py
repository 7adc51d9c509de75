from django import forms


class TemplateForm(forms.Form):
    subject = forms.CharField(max_length=200)
    body = forms.CharField(label="Text", max_length=20_000, widget=forms.Textarea({"rows": 14}))

    def clean_body(self) -> str:
        return str(self.cleaned_data["body"]).replace("\r\n", "\n")
