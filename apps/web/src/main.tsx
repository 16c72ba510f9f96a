document.title = 'Errata';
